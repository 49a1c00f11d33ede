import { expect, test } from "vitest";
import { assignment, oneMax, quadratic, SHAPES, traps } from "../../../scripts/study/discrete-problems.js";
import { mergeTours } from "../../../src/algorithms/discrete/moves/merge.js";
import { type Genome, optimize, type Problem } from "../../../src/index.js";
import { Island } from "../../../src/islands/island.js";
import { planRun } from "../../../src/problem/plan.js";
import { Driver } from "../../../src/run/driver.js";

const sum = (x: number[]): number => x.reduce((total, value) => total + value, 0);
const auto = { algorithm: "auto", seed: 1, maxEvaluations: 3000 } as const;
const displaced = (x: number[]): number => -sum(x.map((value, i) => Math.abs(value - i)));

test.each<[Genome, (x: number[]) => number, number]>([
  [{ type: "binary", length: 150 }, sum, 150],
  [{ type: "integer", length: 8, lower: -500, upper: 500 }, displaced, 0],
  [{ type: "permutation", length: 20 }, displaced, 0],
])("auto solves %j, which the GA does not on that budget", async (genome, fitness, optimum) => {
  expect((await optimize({ genome, fitness }, auto)).best).toMatchObject({
    fitness: optimum,
    foundBy: expect.stringMatching(/^(climb|linkage|cloud)$/),
  });
  expect((await optimize({ genome, fitness }, { ...auto, algorithm: "ga" })).best.fitness).toBeLessThan(optimum);
});

test.each([1, 2, 3, 4])("auto seldom scores a genome twice, with seed %i", async (seed) => {
  const seen = new Set<string>();
  const fitness = (x: number[]) => seen.add(x.join()) && sum(x);
  await optimize({ genome: { type: "binary", length: 40 }, fitness }, { ...auto, seed });
  expect(seen.size).toBeGreaterThan(2700);
});

test.each([1, 2, 3, 9])(
  "every genome of length %i is valid, and a tiny space still spends its budget",
  async (length) => {
    const valid = {
      permutation: (x: number[]) => x.toSorted((a, b) => a - b).every((item, i) => item === i),
      binary: (x: number[]) => x.every((bit) => bit === 0 || bit === 1),
    };
    for (const type of ["permutation", "binary"] as const) {
      const fitness = (x: number[]): number | null => (valid[type](x) ? displaced(x) : null);
      const result = await optimize(
        { genome: { type, length }, fitness },
        { ...auto, islands: 2, maxEvaluations: 1001 },
      );
      expect(result).toMatchObject({ failures: 0, evaluations: 1001 });
    }
  },
);

const askew = traps(8, 4, { shape: SHAPES.askew });
const rescored = (problem: Problem, change: (score: number, random: () => number) => number): Problem => ({
  ...problem,
  fitness: (x, context) => change(Number(problem.fitness?.(x, context)), context.random),
});

test.each<[string, Problem, number]>([
  ["plain", traps(12, 5), 60],
  ["askew", askew, 40],
])("auto solves scattered %s traps by their linkage", async (_, problem, optimum) => {
  expect((await optimize(problem, auto)).best.fitness).toBe(optimum);
});

test.each([askew, assignment(12, 0)])(
  "the scale of the scores changes nothing on $genome.type genomes",
  async (problem) => {
    const settings = { ...auto, maxEvaluations: 600 };
    const tiny = rescored(problem, (score) => score * 2 ** -70);
    expect((await optimize(tiny, settings)).best.genes).toEqual((await optimize(problem, settings)).best.genes);
  },
);

test("auto follows a rotated valley through wide ranges of whole numbers", async () => {
  // A random genome scores in the millions.
  expect((await optimize(quadratic(5, 100, 0), auto)).best.fitness).toBeLessThan(100);
});

test("auto learns which of 40 items on a circle are neighbours", async () => {
  const apart = (a: number, b: number): number => Math.sin((Math.PI * Math.abs(a - b)) / 40);
  const fitness = (x: number[]): number => -sum(x.map((item, i) => apart(item, x[(i + 1) % 40])));
  const { best } = await optimize({ genome: { type: "permutation", length: 40 }, fitness }, auto);
  expect(best.fitness).toBeCloseTo(-40 * apart(0, 1));
});

test("inversions are merged where one lies in the other, but not where they would split the ring", () => {
  const merged = (...winners: string[]): string[] =>
    mergeTours(
      Float64Array.from("01234567", Number),
      winners.map((winner) => Float64Array.from(winner, Number)),
    ).map((genes) => genes.join(""));
  expect(merged("06543217", "01243567")).toEqual(["06534217"]);
  expect(merged("04321567", "01265437")).toEqual([]);
});

test("auto sees a slope through noise five times as large as a bit", async () => {
  const fitness: Problem["fitness"] = (x, { random }) => sum(x) + 5 * Math.sqrt(12) * random();
  const { best } = await optimize({ genome: { type: "binary", length: 50 }, fitness }, { ...auto, noisy: true });
  expect(sum(best.genes)).toBeGreaterThanOrEqual(46);
});

test.each<[string, Problem, boolean]>([
  ["linkage", askew, false],
  ["trail", quadratic(4, 100, 0), false],
  ["tables", assignment(10, 0), false],
  ["cloud", rescored(oneMax(20), (score, random) => score + random()), true],
])("an island restored after every generation keeps its %s", async (_, problem, noisy) => {
  const plan = planRun(problem, { algorithm: "auto", seed: 1, population: 20, noisy });
  const driver = new Driver(plan, 1);
  const whole = new Island(plan, 0);
  let restored = new Island(plan, 0);
  for (let generation = 0; generation < 30; generation++) {
    for (const island of [whole, restored]) await driver.drive(island.evolve([]), { deadline: Infinity });
    restored = new Island(plan, 0, restored.save());
  }
  expect(restored.save()).toEqual(whole.save());
});

test("with noise too, a climb that has stalled is restarted", async () => {
  const problem: Problem = {
    genome: { type: "permutation", length: 8 },
    fitness: (x, { random }) => displaced(x) + 0.01 * random(),
  };
  const plan = planRun(problem, { seed: 1, algorithm: "auto", noisy: true });
  const [driver, island] = [new Driver(plan, 1), new Island(plan, 0)];
  for (let generation = 0; generation < 200; generation++)
    await driver.drive(island.evolve([]), { deadline: Infinity });
  expect((island.save().search as { climber: { restarts: number } }).climber.restarts).toBeGreaterThan(5);
});

test("a suggestion and a first local search are credited by name", async () => {
  const problem: Problem = { genome: { type: "binary", length: 30 }, fitness: sum, improve: (x) => x.map(() => 1) };
  const settings = { algorithm: "auto", seed: 1, generations: 1 } as const;
  const suggestions = [{ genes: Array(30).fill(1), fitness: 30 }];
  expect((await optimize(problem, { ...settings, suggestions })).best.foundBy).toBe("sampling");
  const { best } = await optimize(problem, { ...settings, localSearch: { probability: 1 } });
  expect(best).toMatchObject({ fitness: 30, foundBy: "improve" });
});
