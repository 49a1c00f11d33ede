import fc from "fast-check";
import { expect, test } from "vitest";
import { summary } from "../../../cli/output/summary.js";
import { g07 } from "../../../scripts/study/constrained-problems.js";
import { createSearch, defineProblem, localSearch, optimize, type Problem } from "../../../src/index.js";
import { LEAST_FEASIBLE, meritOfViolation, violationOf } from "../../../src/population/feasibility.js";

const sum = ([x, y]: number[]): number => x + y;
/** The feasible disc is under 1% of the box. Its best point scores 10 - sqrt(2). */
const disc = defineProblem({
  genome: { type: "real", length: 2, lower: -10, upper: 10 },
  goal: "minimize",
  fitness: sum,
  constraints: ([x, y]) => [(x - 5) ** 2 + (y - 5) ** 2 - 1, -1],
  settings: { seed: 1 },
});
const impossible: Problem = { ...disc, constraints: ([x]) => [11 - x, 0.5] };

test("the band keeps the order and the size of violations", () => {
  const violation = fc.double({ min: 1e-300, max: 1e308, noNaN: true });
  fc.assert(
    fc.property(violation, violation, (a, b) => {
      expect(meritOfViolation(Math.min(a, b))).toBeGreaterThanOrEqual(meritOfViolation(Math.max(a, b)));
      expect(meritOfViolation(a)).toBeLessThan(LEAST_FEASIBLE);
      expect(violationOf(meritOfViolation(a)) / a).toBeCloseTo(1, 12);
    }),
  );
  expect(meritOfViolation(Number.POSITIVE_INFINITY)).toBeGreaterThan(Number.NEGATIVE_INFINITY);
});

test.each([
  { selection: "linear-scaling", crossover: "blend" },
  { selection: "roulette", crossover: "blend" },
  { selection: "sigma", crossover: "blend", islands: 3, localSearch: { probability: 0.3 } },
  { algorithm: "auto" },
  { algorithm: "de" },
  { algorithm: "cmaes" },
] as const)("with %j only feasible genomes are scored, and no violation shows as a score", async (settings) => {
  const scored: number[][] = [];
  const result = await optimize(
    { ...disc, fitness: (x) => (scored.push(x) ? sum(x) : 0) },
    { ...settings, maxEvaluations: 5000 },
  );
  expect(result.best).toMatchObject({ feasible: true, violation: 0, fitness: expect.closeTo(10 - Math.SQRT2, 1) });
  expect(scored.every(([x, y]) => (x - 5) ** 2 + (y - 5) ** 2 <= 1)).toBe(true);
  expect(result.cost.calls).toBe(scored.length);
  expect(result.evaluations).toBeGreaterThan(scored.length);
  expect(result.trace.flatMap(Object.values).every((value) => Math.abs(value) < 1e4)).toBe(true);
});

test("auto closes in on an optimum that lies on six constraints at once, in most seeds", async () => {
  let solved = 0;
  for (let seed = 1; seed <= 5; seed++) {
    const settings = { algorithm: "auto", seed, maxEvaluations: 20_000, target: 24.3062 * 1.001 } as const;
    solved += +((await optimize({ ...g07, goal: "minimize" }, settings)).stop === "target");
  }
  expect(solved).toBeGreaterThan(2);
});

test("auto's first descent does not spend a small budget on creeping up to a constraint", async () => {
  const problem: Problem = {
    genome: { type: "real", length: 3, lower: -5, upper: 5 },
    goal: "minimize",
    fitness: (x) => x.reduce((sum, v) => sum + v * v, 0),
    constraints: (x) => 1 - x[0],
  };
  for (let seed = 1; seed <= 5; seed++)
    expect((await optimize(problem, { algorithm: "auto", seed, maxEvaluations: 600 })).best.fitness).toBeLessThan(1.05);
});

test("with nothing feasible, the result violates least, has its real fitness and says so", async () => {
  const result = await optimize(impossible, { localSearch: true, target: 100, stall: 30 });
  expect(result.best).toMatchObject({ feasible: false, violation: 1.5, fitness: sum(result.best.genes) });
  expect(result).toMatchObject({ stop: "stall", cost: { calls: 1 }, islands: [{ best: null, violation: 1.5 }] });
  expect(summary(result)).toContain("NOT FEASIBLE");
  expect((await optimize({ ...impossible, fitness: () => null })).best.fitness).toBeNaN();
});

test.each([disc, impossible])("fitnessBatch, ask/tell and the cache give the same result", async (problem) => {
  const { cost, settings, ...expected } = await optimize(problem);
  const fitnessBatch = async (xs: number[][]): Promise<number[]> => xs.map(sum);
  expect(await optimize({ ...problem, fitness: undefined, fitnessBatch })).toMatchObject(expected);
  expect(await optimize(problem, { cache: true })).toMatchObject(expected);
  for (const cache of [false, true]) {
    const search = createSearch({ ...problem, fitness: undefined }, { cache });
    while (!search.done) search.tell(search.ask().map(sum));
    expect(search.result()).toMatchObject(expected);
  }
});

test("local search from an infeasible start first reaches the feasible region", async () => {
  expect((await localSearch(disc, [-8, 9])).fitness).toBeLessThan(10 + Math.SQRT2);
  await expect(localSearch(impossible, [0, 0])).rejects.toThrow("least violation is 1.5");
});

test("a known score does not carry a suggestion past the constraints", async () => {
  expect((await optimize(disc, { suggestions: [{ genes: [0, 0], fitness: 0 }] })).best.fitness).toBeGreaterThan(8);
});

test("NaN or a throw in the constraints is a failed score, and anything but numbers ends the run", async () => {
  const throwing = ([x]: number[]): number => (x < 0 ? JSON.parse("{") : -1);
  for (const constraints of [throwing, ([x]: number[]) => [x < 0 ? Number.NaN : -1]]) {
    const { best, cost } = await optimize({ ...disc, constraints });
    expect(best.genes[0]).toBeGreaterThanOrEqual(0);
    expect(cost.firstFailure?.cause).toContain("because constraints");
  }
  await expect(optimize({ ...disc, constraints: throwing }, { onError: "stop" })).rejects.toThrow("constraints threw");
  await expect(optimize({ ...disc, constraints: () => [true] as never })).rejects.toThrow("must return numbers");
});

test("without constraints a huge score is only a score", async () => {
  const { best } = await optimize({ genome: disc.genome, fitness: () => -1e305 }, { generations: 2 });
  expect(best.fitness).toBe(-1e305);
  expect(best).not.toHaveProperty("feasible");
});
