import { expect, test } from "vitest";
import { optimize, type Problem } from "../../../src/index.js";

async function bestWith(charts: (x: number[]) => unknown) {
  const problem = {
    genome: { type: "binary", length: 2 },
    fitness: ([a, b]) => a + b,
    describe: () => "two",
  } as Problem;
  return (await optimize({ ...problem, charts } as Problem, { seed: 1, generations: 5 })).best;
}

const chartOf = (...marks: unknown[]) => [{ title: "t", marks }];

test("the best genome's charts are kept as plain data", async () => {
  const best = await bestWith(async (x) =>
    chartOf({ kind: "bars", x: ["a", "b", "c"], y: Float64Array.of(...x, NaN) }),
  );
  expect(best.charts).toEqual(chartOf({ kind: "bars", x: ["a", "b", "c"], y: [1, 1, null] }));
});

const long = Array.from({ length: 50_000 }, (_, i) => i / 7);

test.each<[() => unknown, RegExp]>([
  [() => JSON.parse("{"), /charts threw SyntaxError/],
  [() => undefined, /must be a list/],
  [() => chartOf({ kind: "pie", x: [], y: [] }), /charts\[0\]\.marks\[0\]\.kind is "pie"/],
  [() => chartOf({ kind: "lines", x: [1, 2], y: [1] }), /2 values of x and 1 of y/],
  [() => chartOf({ kind: "lines", x: [1], y: ["1"] }), /y\[0\] is "1"/],
  [() => chartOf({ kind: "bars", x: ["a"], y: [1] }, { kind: "rules", x: [1] }), /both numbers and names/],
  [() => chartOf({ kind: "lines", x: long, y: long }), /thin them/],
])("a fault in charts is named, and costs neither the result nor its description (%#)", async (charts, message) => {
  expect(await bestWith(charts)).toMatchObject({
    fitness: 2,
    decoded: "two",
    chartsError: expect.stringMatching(message),
  });
});
