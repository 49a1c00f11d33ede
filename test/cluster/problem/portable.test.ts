import { run } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { repeatable } from "../../src/problems.js";
import { problemFile } from "../../support/scratch.js";

const circle: Record<string, unknown> = {};
circle.next = circle;

test.each([
  [new Map([[1, 2]]), "params.p is a Map"],
  [{ list: [1, -0] }, "params.p.list[1] is -0"],
  [new Set([new Map()]), "params.p[0] is a Map"],
  [new (class Model {})(), "params.p is an instance of Model"],
  [JSON.parse('{"__proto__":1}'), "params.p has a field named __proto__"],
  [new Array(3), "params.p is a list with holes"],
  [Object.assign([1], { unit: "m" }), "params.p is a list with holes or named fields"],
  ["\ud800", "params.p has half a surrogate pair"],
  [() => 1, "params.p is a function"],
  [circle, "params.p.next contains itself"],
])("a param that cannot travel whole is refused on one worker too (%#)", async (p, message) => {
  await expect(run("unread.js", { workers: 1, params: { p } })).rejects.toThrow(message);
});

test("every worker gets the params whole, even if the problem changes them", async () => {
  const p = {
    set: new Set([1, "a"]),
    date: new Date(1_234_567_890_123),
    big: [5n, 2n ** 70n, -(2n ** 200n)],
    none: undefined,
    odd: [Number.NaN, Number.NEGATIVE_INFINITY, undefined, 2 ** 60],
    doubles: Float64Array.of(-0, 0.1),
    bytes: Uint8Array.of(1, 2),
    pattern: /a+/gi,
  };
  const file = problemFile(
    `(input) => {
      const p = input.param("p");
      if (inspect(p) !== input.param("seen", "")) throw new Error("got " + inspect(p));
      p.odd.pop();
      return { genome: { type: "binary", length: 8 }, fitness: (x) => x[0] + p.odd.length };
    }`,
    'import { inspect } from "node:util";',
  );
  const params = { p, seen: (await import("node:util")).inspect(p) };
  const [one, two] = await Promise.all(
    [1, 2].map((workers) => run(file, { seed: 1, islands: 2, mode: "islands", workers, params })),
  );
  expect(repeatable(two)).toStrictEqual(repeatable(one));
  expect(two.cost.workers).toHaveLength(2);
});

test("-0 in settings, bounds and choices is 0 on every worker", async () => {
  const file = problemFile(`{
    genome: { type: "mixed", fields: { a: { type: "real", lower: -0, upper: 1 }, c: { type: "choice", values: [-0, [-0]] } } },
    fitness: ({ a, c }) => a + Math.sign(1 / [c].flat()[0]),
    settings: { tolerance: -0, suggestions: [{ a: -0, c: -0 }], localSearch: { pressure: -0 }, generations: 5 },
  }`);
  const settings = { seed: -0, islands: 2, mode: "islands", crossover: { name: "blend", alpha: -0 } } as const;
  const [one, two] = await Promise.all([1, 2].map((workers) => run(file, { ...settings, workers })));
  expect(repeatable(two)).toStrictEqual(repeatable(one));
  expect(one.best.fitness).toBeGreaterThan(1);
});
