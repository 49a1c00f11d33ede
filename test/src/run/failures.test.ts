import { describe, expect, test } from "vitest";
import { optimize, RunError } from "../../../src/index.js";
import { SELECTIONS } from "../genomes.js";
import { box, errorOf, flat, squares, watched } from "../problems.js";

function broken(): never {
  throw new TypeError("no data");
}

describe.each(SELECTIONS)("under %s", (selection) => {
  test.each([
    ["maximize", -Infinity, 3, 1],
    ["minimize", Infinity, 1, 3],
  ] as const)(
    "to %s, failed scores are counted, enter no statistic and never win",
    async (goal, infinity, best, worst) => {
      const scores = [1, infinity, Number.NaN, 3, null];
      const { problem, seen } = watched({
        genome: { type: "integer", length: 1, lower: 0, upper: 4 },
        goal,
        fitness: ([i]) => scores[i],
      });
      const suggestions = [[0], [1], [2], [3], [4]];
      const result = await optimize(problem, {
        seed: 1,
        selection,
        suggestions,
        population: 5,
        generations: 30,
        mutationRate: 0.5,
      });
      expect(result).toMatchObject({ stop: "generations", best: { fitness: best, genes: [scores.indexOf(best)] } });
      expect(result.trace[0]).toMatchObject({ best, worst, mean: 2, median: 2, q1: 1.5, q3: 2.5 });
      expect(result.failures).toBe(seen.filter(([i]) => !Number.isFinite(scores[i])).length);
    },
  );

  test("scores that are all 0, or that sum to 0, breed as usual", async () => {
    expect((await optimize(flat, { seed: 1, selection, generations: 5 })).best.fitness).toBe(0);
    const suggestions = [
      [-2, 0, 0],
      [2, 0, 0],
      [-1, 0, 0],
      [1, 0, 0],
    ];
    const result = await optimize(
      { genome: box, fitness: ([x]) => x },
      { seed: 1, selection, suggestions, population: 4, generations: 5 },
    );
    expect(result).toMatchObject({ generations: 5, failures: 0 });
    expect(result.trace[0].mean).toBe(0);
  });

  test("a run goes on from a first population of NaNs", async () => {
    let calls = 0;
    const result = await optimize(
      { genome: box, fitness: (x) => (++calls <= 50 ? Number.NaN : squares(x)) },
      { seed: 1, selection, generations: 3 },
    );
    expect(result).toMatchObject({ failures: 50, generations: 3 });
    expect(result.trace[0]).toMatchObject({ best: null, mean: null });
  });
});

test("throws are all counted, and the first is shown with its genome and the user's file and line", async () => {
  const { problem, seen } = watched({ genome: box, fitness: (x) => (x[0] > 3 ? broken() : squares(x)) });
  const result = await optimize(problem, { seed: 1, generations: 10 });
  const thrownOn = seen.filter(([x]) => x > 3);
  expect(result.failures).toBe(thrownOn.length);
  expect(result.cost.firstFailure?.genes).toEqual(thrownOn[0]);
  expect(result.cost.firstFailure?.cause).toMatch(/^threw TypeError: no data \(at .*failures\.test\.ts:\d+\)$/);
});

test.each([undefined, null, "text", { code: 7 }])(
  "a rejection with %j is a failed score like any other",
  async (reason) => {
    const result = await optimize(
      { genome: box, fitness: ([x]) => (x > 0 ? Promise.reject(reason) : x) },
      { seed: 1, generations: 2 },
    );
    expect(result.failures).toBeGreaterThan(0);
    expect(result.best.fitness).toBeLessThanOrEqual(0);
  },
);

test.each([1, 4])("a throw on the whole first population of %i islands stops the run at once", async (islands) => {
  const { problem, seen } = watched({ genome: box, fitness: broken });
  const error = await errorOf(() => optimize(problem, { seed: 1, islands, population: 40 }));
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toMatch(/^the whole first population failed: .*TypeError: no data/);
  expect(seen).toHaveLength(40);
});

test("an island whose whole first population threw does not end the run", async () => {
  let calls = 0;
  const result = await optimize(
    { genome: box, fitness: (x) => (++calls <= 25 ? broken() : squares(x)) },
    { seed: 1, islands: 2, generations: 3 },
  );
  expect(result.islands.map(({ failures }) => failures)).toEqual([25, 0]);
});

test.each([
  ['"1"', "1"],
  ["undefined", undefined],
  ["true", true],
  ["[1]", [1]],
  ["1n", 1n],
])("a fitness that returns %s stops the run at its first call", async (shown, score) => {
  for (const returned of [score, Promise.resolve(score)]) {
    const { problem, seen } = watched({ genome: box, fitness: () => returned as never });
    const error = await errorOf(() => optimize(problem, { seed: 1, suggestions: [[1, 2, 3]] }));
    expect(error).toEqual(
      new RunError(`for the genome [1, 2, 3], the fitness returned ${shown}, but must return a number`),
    );
    expect(seen).toHaveLength(1);
  }
});

test.each([Number.NaN, null, -Infinity])("a run that only ever scores %s fails with that cause", async (score) => {
  const error = await errorOf(() =>
    optimize({ genome: box, fitness: () => score }, { seed: 1, islands: 2, generations: 15 }),
  );
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toMatch(new RegExp(`^no genome got a valid score: .* returned ${score}$`));
});

test('onError: "stop" ends the run at the first throw, but not at a NaN', async () => {
  let calls = 0;
  const fitness = () => (++calls === 70 ? broken() : calls === 3 ? Number.NaN : 1);
  const error = await errorOf(() => optimize({ genome: box, fitness }, { seed: 1, onError: "stop" }));
  expect(error).toBeInstanceOf(RunError);
  expect(error.cause).toEqual(new TypeError("no data"));
  expect(calls).toBe(70);
});

test("a throw in describe does not cost the result", async () => {
  const { best } = await optimize({ ...flat, describe: broken }, { seed: 1, generations: 1 });
  expect(best.describeError).toContain("describe threw TypeError: no data");
});
