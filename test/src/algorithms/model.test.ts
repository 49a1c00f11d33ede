import { describe, expect, test } from "vitest";
import { pack, unpack } from "../../../cluster/packing.js";
import { HALVES } from "../../../scripts/study/limits/problems.js";
import { withLimits } from "../../../scripts/study/limits/suite.js";
import { createSearch, optimize, type Problem, type Settings } from "../../../src/index.js";
import { Island, type IslandState } from "../../../src/islands/island.js";
import { planRun } from "../../../src/problem/plan.js";
import { Driver } from "../../../src/run/driver.js";

type Formula = (x: number[]) => number;

const total = (x: number[], term: (gene: number, i: number) => number) => x.reduce((sum, v, i) => sum + term(v, i), 0);
const bowl: Formula = (x) => total(x, (v, i) => (v - 1.3 + (i % 3)) ** 2);
const digits = (value: number, count: number) => Number(value.toPrecision(count));

/** This fits two decays to a curve. Its valley is narrow and bent, and its least value is 0.001. */
const decays: Formula = ([a, b, c, d]) => {
  const misfit = (t: number) =>
    a * Math.exp(-b * t) + c * Math.exp(-d * t) - 2.2 * Math.exp(-0.4 * t) - Math.exp(-3 * t);
  return 0.001 + total([0, 0.2, 0.5, 1, 2, 3, 5, 8], (t) => misfit(t) ** 2);
};
const DECAYS = { type: "real", lower: [0, 0, 0, 1], upper: [4, 1, 4, 6] } as const;

function minimising(fitness: Problem["fitness"], length = 5): Problem {
  return { genome: { type: "real", length, lower: -5, upper: 5 }, goal: "minimize", fitness };
}

/** This gives the median, over five seeds, of the true value of the best genome. */
async function median(problem: Problem, settings: Settings, truth = problem.fitness as Formula): Promise<number> {
  const values: number[] = [];
  for (let seed = 1; seed <= 5; seed++)
    values.push(truth((await optimize(problem, { algorithm: "auto", seed, ...settings })).best.genes));
  return values.sort((a, b) => a - b)[2];
}

test.each<[string, Formula]>([
  ["exact numbers", decays],
  ["genes that are read to 6 digits", (x) => decays(x.map((gene) => digits(gene, 6)))],
  ["genes that are read to 4 digits", (x) => decays(x.map((gene) => digits(gene, 4)))],
  ["scores that are printed to 3 digits", (x) => digits(decays(x), 3)],
  ["a solver's jitter", (x) => decays(x) * (1 + 1e-3 * Math.sin(1e9 * total(x, (v) => v)))],
  ["a crash in one call of ten", (x) => (Math.sin(1e9 * total(x, (v) => v)) > 0.95 ? Number.NaN : decays(x))],
])("auto fits a model in 200 evaluations with %s", async (_, fitness) => {
  expect(await median({ genome: DECAYS, goal: "minimize", fitness }, { maxEvaluations: 200 }, decays)).toBeLessThan(
    0.00105,
  );
});

test("a long genome that is read to 5 digits is descended with longer probes", async () => {
  const rounded = minimising((x) => bowl(x.map((gene) => digits(gene, 5))), 60);
  expect(await median(rounded, { maxEvaluations: 700 }, bowl)).toBeLessThan(1e-3);
});

test.each([20, 50])("a budget of %i is a search, whatever the population", async (maxEvaluations) => {
  const valley = minimising((x) => total(x, (v, i) => (i + 1) * Math.log(Math.cosh(v - 1.3 + i))));
  const sampled = await median(valley, { algorithm: "de", maxEvaluations });
  for (const population of [10, 50, 400])
    expect(await median(valley, { maxEvaluations, population })).toBeLessThan(sampled / 4);
});

test("on 1,000 genes and 1,000 evaluations, auto gains on its start and beats the GA", async () => {
  const corner = minimising((x) => total(x, (v, i) => (v - (i % 2 ? 3 : -4)) ** 2), 1000);
  const [auto, ga] = await Promise.all(
    (["auto", "ga"] as const).map((algorithm) => optimize(corner, { algorithm, seed: 1, maxEvaluations: 1000 })),
  );
  expect(auto.best.fitness).toBeLessThan(0.95 * (auto.trace[0].best as number));
  expect(auto.best.fitness).toBeLessThan(ga.best.fitness);
  // A gradient would take a probe for each gene, and so time in the square of the genes, however few are scored.
  expect(auto.searches?.map(({ name }) => name)).toEqual(["cmaes", "sampling"]);
});

describe("with bounds of ±1e20 and a suggestion", () => {
  const genome = { type: "real", length: 3, lower: -1e20, upper: 1e20 } as const;
  const settings = { suggestions: [[1, 0, -1]], maxEvaluations: 150 };

  test("auto searches at the suggestion's scale", async () => {
    expect(await median({ genome, goal: "minimize", fitness: bowl }, settings)).toBeLessThan(1e-10);
  });

  test("an optimum far from it is still reached", async () => {
    const fitness: Formula = (x) => bowl(x.map((gene) => gene - 5000));
    expect(await median({ genome, goal: "minimize", fitness }, { ...settings, maxEvaluations: 1500 })).toBeLessThan(
      1e-6,
    );
  });
});

test("auto follows the edge of a region that fails", async () => {
  const problem = minimising((x) => (total(x, (v, i) => (i + 1) * v) > 3 ? null : total(x, (v) => (v - 2) ** 2)), 4);
  const least = 17 ** 2 / 30;
  const rounded: Problem = {
    ...problem,
    fitness: (x, context) =>
      problem.fitness?.(
        x.map((v) => digits(v, 6)),
        context,
      ),
  };
  expect(await median(rounded, { maxEvaluations: 200 })).toBeLessThan(1.01 * least);
});

describe("the problem's gradient", () => {
  const fitness: Formula = (x) => -total(x, (v, i) => (1 + i) * (v - 1.3) ** 2);
  const problem: Problem = { genome: { type: "real", length: 40, lower: -5, upper: 5 }, fitness };

  test("takes the place of differences", async () => {
    const gradient = (x: number[]) => x.map((v, i) => -2 * (1 + i) * (v - 1.3));
    expect(await median({ ...problem, gradient }, { maxEvaluations: 120 })).toBeGreaterThan(-1e-8);
  });

  test.each([
    ["wrong", (x: number[]) => x.map((v) => v - 1.3)],
    ["not finite", (x: number[]) => x.map(() => Number.NaN)],
  ])("is done without where it is %s", async (_, gradient) => {
    expect(await median({ ...problem, gradient }, { maxEvaluations: 3000 })).toBeGreaterThan(-1e-6);
  });
});

test("a model is fitted to the rows of a warm start", async () => {
  const problem = minimising(bowl, 8);
  const warmStart = [];
  await optimize(problem, { algorithm: "de", seed: 9, maxEvaluations: 50, onEvaluation: (row) => warmStart.push(row) });
  expect(await median(problem, { warmStart, maxEvaluations: 8 })).toBeLessThan(1e-3);
});

describe("with subjectTo", () => {
  test.each(HALVES.tuning.slice(0, 4))("$name comes within 1% in 300 evaluations, in most seeds", async (task) => {
    const target = task.minimum + 0.01 * Math.abs(task.minimum);
    let reached = 0;
    for (let seed = 1; seed <= 5; seed++) {
      const settings = { algorithm: "auto", seed, target, maxEvaluations: 300, population: 10 } as const;
      reached += +((await optimize(withLimits(task), settings)).stop === "target");
    }
    expect(reached).toBeGreaterThan(2);
  });

  test("a limit that explodes near a bound is still followed", async () => {
    const loads = [2, 7, 1, 4, 3];
    const least = total(loads, (load) => Math.cbrt(load)) ** 1.5;
    const mass: Formula = (x) => total(x, (v) => v);
    const problem: Problem = {
      genome: { type: "real", length: 5, lower: 0.01, upper: 60 },
      fitness: (x) => ({ mass: mass(x), sag: total(x, (v, i) => loads[i] / v ** 2) }),
      objectives: { mass: "minimize" },
      subjectTo: { sag: { max: 1 } },
    };
    expect((await median(problem, { maxEvaluations: 200 }, mass)) / least).toBeCloseTo(1, 2);
  });

  test("a limit that never varies, and one that cannot be met, end in the least violation", async () => {
    const { best } = await optimize(
      {
        genome: { type: "real", length: 2, lower: -5, upper: 5 },
        fitness: (x) => ({ cost: x[0], flat: 1, stress: 2 + bowl(x) }),
        objectives: { cost: "maximize" },
        subjectTo: { flat: { min: 0 }, stress: { max: 1 } },
      },
      { algorithm: "auto", seed: 1, maxEvaluations: 300 },
    );
    expect(best.feasible).toBe(false);
    expect(bowl(best.genes)).toBeLessThan(1e-3);
  });
});

const rough = minimising(
  (x) =>
    digits(
      total(x, (v) => v * v + 3 * Math.sin(3 * v)),
      5,
    ),
  3,
);

test.each<[string, Problem, Settings]>([
  [
    "rough scores and a stretched gene",
    { ...rough, genome: { type: "real", lower: [-1e20, -5, -5], upper: [1e20, 5, 5] } },
    { suggestions: [[1, 1, 1]] },
  ],
  ["limits and whole genes", withLimits(HALVES.tuning[0]), {}],
])("a model search that is saved after every generation runs the same with %s", async (_, problem, settings) => {
  const plan = planRun(problem, { seed: 2, algorithm: "auto", population: 12, ...settings });
  const driver = new Driver(plan, 1);
  const whole = new Island(plan, 0);
  let moved = new Island(plan, 0);
  for (let generation = 0; generation < 20; generation++) {
    for (const island of [whole, moved]) await driver.drive(island.evolve([]), { deadline: Infinity });
    moved = new Island(plan, 0, unpack(pack(moved.save())) as IslandState);
  }
  expect(moved.save()).toEqual(whole.save());
});

test("a saved model search with a sample of the wrong size is refused", async () => {
  const plan = planRun(rough, { seed: 2, algorithm: "auto", population: 12 });
  const island = new Island(plan, 0);
  await new Driver(plan, 1).drive(island.evolve([]), { deadline: Infinity });
  const state = island.save();
  state.search.portfolio.descent.search.samples[1].point = new Float64Array(2);
  expect(() => new Island(plan, 0, state)).toThrow(/portfolio.descent is damaged/);
});

test("the models of a long run on rough scores take a bounded share of its evaluations", () => {
  const search = createSearch({ ...rough, fitness: undefined }, { seed: 1, algorithm: "auto", maxEvaluations: 20_000 });
  while (!search.done) search.tell(search.ask().map(rough.fitness as Formula));
  const modelled = search.result().searches?.find(({ name }) => name === "model")?.evaluations;
  expect(modelled).toBeGreaterThan(500);
  expect(modelled).toBeLessThan(5000);
});
