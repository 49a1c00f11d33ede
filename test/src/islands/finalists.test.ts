import { expect, test } from "vitest";
import { createSearch, optimize } from "../../../src/index.js";
import { sum } from "../chi-square.js";
import { range } from "../genomes.js";
import { box, squares, watched, weighted } from "../problems.js";

/** This noise has a mean of 0 and a standard deviation of 1. */
const noise = ({ random }) => sum(range(12).map(random)) - 6;
const bowl = { genome: box, goal: "minimize", fitness: (x, context) => squares(x) + noise(context) };
const noisy = { algorithm: "auto", noisy: true, seed: 1 };

test("the reported score is an unbiased mean with an honest error, within the budget", async () => {
  const misses = [];
  for (const seed of range(20)) {
    const { best, evaluations, cost } = await optimize(bowl, { ...noisy, seed, maxEvaluations: 600 });
    expect([evaluations, cost.calls]).toEqual([600, 600]);
    expect(best.repeats).toBeGreaterThanOrEqual(30);
    misses.push((best.fitness - squares(best.genes)) / best.standardError);
  }
  // The mean of 20 standard normal numbers has a deviation of 0.22, and the luckiest single score misses by about 15.
  expect(Math.abs(sum(misses) / 20)).toBeLessThan(0.7);
  expect(squares(misses) / 20).toBeGreaterThan(0.35);
  expect(squares(misses) / 20).toBeLessThan(2.3);
});

test.each([{ islands: 3 }, { parallel: 8 }, { localSearch: true }])(
  "with %j the finalists stay within the budget",
  async (more) => {
    const { problem, seen } = watched(bowl);
    const { best } = await optimize({ ...problem, describe: (x) => x }, { ...noisy, ...more, maxEvaluations: 300 });
    expect(seen.length).toBeLessThanOrEqual(300);
    expect(seen.slice(-best.repeats)).toEqual(range(best.repeats).map(() => best.genes));
    expect(best.decoded).toEqual(best.genes);
  },
);

test.each(range(12).map((n) => n + 1))("a budget of %i is kept", async (maxEvaluations) => {
  const { cost, best } = await optimize(bowl, { ...noisy, maxEvaluations });
  expect(cost.calls).toBe(maxEvaluations);
  expect(best.repeats).toBe(maxEvaluations < 5 ? undefined : 3);
});

test("outputs are averaged with the objective, and the best can be suggested as it is", async () => {
  const genome = { type: "binary", length: 12 };
  const fitness = (x, context) => ({ worth: weighted(x) + noise(context), size: 0.1 * sum(x), kind: "bits" });
  const problem = { genome, fitness, objectives: { worth: "maximize" } };
  const { best } = await optimize(problem, { ...noisy, generations: 10 });
  expect(best.outputs).toEqual({ worth: best.fitness, size: 0.1 * sum(best.genes), kind: "bits" });
  expect(Math.abs(best.fitness - weighted(best.genes))).toBeLessThan(4 * best.standardError);
  expect(() => createSearch(problem, { suggestions: [best] })).not.toThrow();
});

test("a genome that scored well once and now fails is not the answer", async () => {
  let lucky = 0;
  const fitness = (x, context) => {
    if (lucky && squares(x) === lucky) return null;
    if (lucky) return bowl.fitness(x, context);
    lucky = squares(x);
    return -1000;
  };
  const { best } = await optimize({ ...bowl, fitness }, { ...noisy, maxEvaluations: 400 });
  expect(squares(best.genes)).not.toBe(lucky);
  expect(best.fitness).toBeGreaterThan(-2);
});

test("the other algorithms report their best single score", async () => {
  const { best } = await optimize(bowl, { ...noisy, algorithm: "cmaes", maxEvaluations: 200 });
  expect(best).not.toHaveProperty("standardError");
});
