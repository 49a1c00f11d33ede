import { expect, test } from "vitest";
import { optimize, type Problem, type Settings } from "../../../src/index.js";

const fitness = (x: number[]): number => x.reduce((sum, v, i) => sum + Math.abs(v - i) + Math.sin(5 * v), 0);
const real: Problem = { genome: { type: "real", length: 4, lower: -5, upper: 5 }, goal: "minimize", fitness };

test.each<[string, Problem, Settings]>([
  ["real genes", real, {}],
  ["islands and a local search", real, { islands: 3, localSearch: { probability: 0.5 } }],
  ["failed scores", { ...real, fitness: (x) => (x[0] > 1 ? null : fitness(x)) }, {}],
  ["constraints", { ...real, constraints: (x) => x[3] - 2 }, {}],
  ["a permutation", { genome: { type: "permutation", length: 12 }, fitness }, { islands: 2 }],
])("with %s, the searches account for every evaluation, and the first has the best", async (_, problem, settings) => {
  const result = await optimize(problem, { seed: 1, algorithm: "auto", maxEvaluations: 3000, ...settings });
  const { searches = [], best } = result;
  expect(searches.reduce((sum, { evaluations }) => sum + evaluations, 0)).toBe(result.evaluations);
  expect(searches[0].best).toBe(best.fitness);
  const finder = searches.find(({ name }) => name === best.foundBy);
  expect(finder?.best).toBe(best.fitness);
  expect(finder?.improvements).toBeGreaterThan(0);
});

test("a search that found nothing feasible has no best", async () => {
  const { searches } = await optimize({ ...real, constraints: () => 1 }, { seed: 1, algorithm: "de", generations: 2 });
  expect(searches?.map(({ best }) => best)).toEqual([null, null]);
});

test('the result of "ga" lists no searches', async () => {
  expect(await optimize(real, { seed: 1, generations: 2 })).not.toHaveProperty("searches");
});
