import { describe, expect, test } from "vitest";
import { pack, unpack } from "../../../cluster/packing.js";
import { createSearch, optimize, type Problem, type Result, type Settings } from "../../../src/index.js";
import { Island, type IslandState } from "../../../src/islands/island.js";
import { planRun } from "../../../src/problem/plan.js";
import { Driver } from "../../../src/run/driver.js";

type Formula = (x: number[]) => number;

const total = (x: number[], term: (gene: number, i: number) => number) => x.reduce((sum, v, i) => sum + term(v, i), 0);
const bowl: Formula = (x) => total(x, (v) => (v - 1.3) ** 2);
const rastrigin: Formula = (x) => total(x, (v) => (v - 1.3) ** 2 + 10 - 10 * Math.cos(2 * Math.PI * (v - 1.3)));
const valley: Formula = (x) => total(x, (v, i) => 10 ** i * (v - 1.3) ** 2);
const ridge: Formula = (x) => total(x, (v, i) => 3 ** i * Math.abs(v - (x[i - 1] ?? 1.3)));
/** A reflection about the optimum, after which every gene interacts with every other. */
const turned =
  (formula: Formula): Formula =>
  (x) => {
    const along = (2 * total(x, (v) => v - 1.3)) / x.length;
    return formula(x.map((v) => v - along));
  };

function minimising(fitness: Problem["fitness"], length = 5): Problem {
  return { genome: { type: "real", length, lower: -5, upper: 5 }, goal: "minimize", fitness };
}

async function genomesAsked(formula: Formula, settings: Settings): Promise<string[]> {
  const asked: string[] = [];
  const fitness: Formula = (x) => {
    asked.push(x.join());
    return formula(x);
  };
  await optimize(minimising(fitness, 3), { seed: 1, ...settings });
  return asked;
}

describe.each(["auto", "de", "cmaes"] as const)("%s", (algorithm) => {
  const run = (problem: Problem, settings: Settings = {}): Promise<Result> =>
    optimize(problem, { seed: 1, algorithm, ...settings });
  const flaky: Problem["fitness"] = (x, { random }) => (random() < 0.1 ? null : bowl(x) + random());

  test.each([
    ["ripples", minimising(turned(rastrigin), 3), {}],
    ["a ridge", minimising(ridge, 3), { localSearch: { maxIterations: 2 } }],
    ["noise and failures", minimising(flaky, 3), { noisy: true }],
  ])("an island that crosses the wire after every generation runs the same on %s", async (_, problem, settings) => {
    const plan = planRun(problem, { seed: 2, algorithm, population: 20, ...settings });
    const driver = new Driver(plan, 1);
    const whole = new Island(plan, 0);
    let moved = new Island(plan, 0);
    for (let generation = 0; generation < 150; generation++) {
      for (const island of [whole, moved]) await driver.drive(island.evolve([]), { deadline: Infinity });
      moved = new Island(plan, 0, unpack(pack(moved.save())) as IslandState);
    }
    expect(moved.solution()).toEqual(whole.solution());
    expect(moved.save().random).toEqual(whole.save().random);
  });

  test("the default 100 generations reach the bottom of a bowl, and name the finder", async () => {
    const { best, evaluations } = await run(minimising(bowl));
    expect(best.fitness).toBeLessThan(1e-6);
    expect(best.foundBy).toMatch(algorithm === "auto" ? /./ : algorithm);
    expect(evaluations).toBeGreaterThanOrEqual(5000);
    expect(evaluations).toBeLessThan(10_000);
  });

  test("a budget only cuts the run short", async () => {
    const long = await genomesAsked(rastrigin, { algorithm, maxEvaluations: 2000 });
    for (const maxEvaluations of [1, 51, 777])
      expect(await genomesAsked(rastrigin, { algorithm, maxEvaluations })).toEqual(long.slice(0, maxEvaluations));
  });

  test("the scale of the scores changes nothing", async () => {
    const settings = { algorithm, maxEvaluations: 3000 };
    const plain = await genomesAsked(turned(rastrigin), settings);
    for (const scale of [2 ** -300, 2 ** 300])
      expect(await genomesAsked((x) => scale * turned(rastrigin)(x), settings)).toEqual(plain);
  });

  test("no genome leaves its bounds, a fixed gene stays, and an optimum in a corner is reached", async () => {
    const [lower, upper] = [
      [-1e6, 0.1, 2, 0],
      [3, 0.3, 2, 1e-9],
    ];
    let strays = 0;
    const fitness: Formula = (x) => {
      strays += total(x, (v, i) => +!(v >= lower[i] && v <= upper[i]));
      return x[0] / 1e6 - x[1] + x[3] * 1e9;
    };
    const { best } = await run({ genome: { type: "real", lower, upper }, fitness });
    expect(strays).toBe(0);
    expect(best.fitness).toBeCloseTo(0.900003, 6);
  });

  test.each([
    ["one gene", minimising(bowl, 1)],
    ["only fixed genes", { genome: { type: "real", lower: [1], upper: [1] }, fitness: () => 0 } as Problem],
    ["a flat fitness", minimising(() => 0)],
    ["a fitness that fails on half the box", minimising((x) => (x[0] < 1 ? null : bowl(x)), 2)],
    ["scores that overflow", minimising((x) => 1e307 * bowl(x), 1)],
  ])("it spends its budget exactly on %s", async (_, problem) => {
    const { best, evaluations } = await run(problem, { maxEvaluations: 3000, population: 2 });
    expect(evaluations).toBe(3000);
    expect(bowl(best.genes) < 1e-4 || best.fitness === 0).toBe(true);
  });

  test("it makes headway on 1,000 genes", async () => {
    const { best, trace } = await run(minimising(bowl, 1000), { maxEvaluations: 2500 });
    expect(best.fitness).toBeLessThan(0.8 * (trace[0].best as number));
  });

  test("a suggestion's known score is kept, and migrants carry their finder's name", async () => {
    const suggestions = [{ genes: [1.3, 1.3], fitness: -1 }];
    expect((await run(minimising(bowl, 2), { suggestions, generations: 3 })).best.fitness).toBe(-1);
    const { islands } = await run(minimising(rastrigin), { islands: 3, generations: 21 });
    for (const { best } of islands) expect(best?.foundBy).toBeTypeOf("string");
  });

  test("a GA operator is refused, and a result's settings can be used again", async () => {
    await expect(run(minimising(bowl), { mutationRate: 0.2 })).rejects.toThrow(/mutationRate belongs to .*"ga"/);
    const { settings, best } = await run(minimising(bowl), { generations: 3 });
    expect((await optimize(minimising(bowl), settings as Settings)).best).toEqual(best);
  });
});

test.each(["de", "cmaes"] as const)("%s goes by the order of the scores alone", async (algorithm) => {
  const settings = { algorithm, maxEvaluations: 500 };
  const plain = await genomesAsked(rastrigin, settings);
  expect(await genomesAsked((x) => 1e300 * (1 + Math.sqrt(rastrigin(x))), settings)).toEqual(plain);
});

test.each([
  ["a smooth bowl", bowl, 200],
  ["separable ripples", rastrigin, 2000],
  ["turned ripples", turned(rastrigin), 10_000],
  ["a turned staircase", turned((x) => total(x, (v, i) => 2 ** i * Math.round(20 * (v - 1.3)) ** 2)), 2000],
  ["a valley whose scores are rounded", (x: number[]) => Math.fround(1 + turned(valley)(x)) - 1, 2000],
  ["a valley that ends on two bounds", (x: number[]) => turned(valley)(x.map((v, i) => (i < 2 ? v - 3.7 : v))), 600],
  ["a sharp ridge", ridge, 10_000],
])("auto solves %s in most seeds", async (_, formula, maxEvaluations) => {
  let solved = 0;
  for (let seed = 1; seed <= 10; seed++) {
    const { stop } = await optimize(minimising(formula), { seed, algorithm: "auto", maxEvaluations, target: 1e-8 });
    solved += +(stop === "target");
  }
  expect(solved).toBeGreaterThan(5);
});

test('the result of "ga" names no finder', async () => {
  expect((await optimize(minimising(bowl), { seed: 1, generations: 2 })).best).not.toHaveProperty("foundBy");
});

test("auto sees a bowl through noise, far better than the GA", async () => {
  const noisy = minimising((x, { random }) => bowl(x) + random() - 0.5);
  const errors = { auto: 0, ga: 0 };
  for (const algorithm of ["auto", "ga"] as const) {
    for (let seed = 1; seed <= 5; seed++) {
      const { best } = await optimize(noisy, { seed, algorithm, noisy: true, maxEvaluations: 3000 });
      errors[algorithm] += bowl(best.genes);
    }
  }
  expect(errors.auto).toBeLessThan(errors.ga / 2);
});

test("with a larger population, auto asks for larger batches", () => {
  const [narrow, wide] = [50, 400].map((population) => {
    const search = createSearch(minimising(undefined), {
      seed: 1,
      algorithm: "auto",
      population,
      maxEvaluations: 10_000,
    });
    let batches = 0;
    for (; !search.done; batches++) search.tell(search.ask().map(turned(rastrigin)));
    return 10_000 / batches;
  });
  expect(narrow).toBeGreaterThan(5);
  expect(wide).toBeGreaterThan(2 * narrow);
});

test("searches that fill up a batch do not starve the one that pays", async () => {
  const { best } = await optimize(minimising(rastrigin, 100), { seed: 1, algorithm: "auto", maxEvaluations: 12_000 });
  expect(best.fitness).toBeLessThan(1e-6);
});

test("with noise, a population of de that has collapsed is restarted", async () => {
  const noisy = minimising((x, { random }) => rastrigin(x) + 0.01 * random());
  for (let seed = 1; seed <= 8; seed++) {
    const settings = {
      seed,
      algorithm: "de",
      noisy: true,
      population: 10,
      maxEvaluations: 100_000,
      target: 0.5,
    } as const;
    expect((await optimize(noisy, settings)).stop).toBe("target");
  }
});

test("auto gives every search a turn on a problem that none solves", async () => {
  const rough = minimising((x) => total(x, (v) => Math.sin(1e4 * v * x[0])) + bowl(x), 3);
  const { searches = [] } = await optimize(rough, { seed: 1, algorithm: "auto", maxEvaluations: 20_000 });
  const names = searches.map(({ name }) => name);
  expect(names.sort()).toEqual(["axes", "bfgs", "cmaes", "de", "model", "sampling", "trend", "zoom"]);
});
