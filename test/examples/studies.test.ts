import { optimize } from "atoll-ga";
import { loadProblem } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { exampleFile, HAS_DATA, load, NO_DATA, STUDIES } from "../../scripts/study/examples-answers.js";

test.for(STUDIES)("the $example example finds the right answer for $name", async (study, { skip }) => {
  skip(!HAS_DATA && Object.keys(study.data).length > 0, NO_DATA);
  const limit = study.example === "tsp" ? { generations: 10 } : {};
  const { best } = await optimize(await load(study), { seed: 1, ...limit });
  expect(study.passes(best), `the score is ${best.fitness}`).toBe(true);
});

test("the portfolio example gives weights that sum to 1 and reach the target", async () => {
  const { best } = await optimize(await loadProblem(exampleFile("portfolio")), { seed: 1 });
  const { weights, expectedReturn } = best.decoded as { weights: Record<string, number>; expectedReturn: number };
  expect(Object.keys(weights)).toHaveLength(11);
  expect(Object.values(weights).reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 12);
  expect(expectedReturn).toBeGreaterThan(0.009);
});

test("the TSP example visits every capital once, from the first", async () => {
  const { best } = await optimize(await loadProblem(exampleFile("tsp")), { seed: 1, generations: 10 });
  const { tour, length } = best.decoded as { tour: number[]; length: number };
  expect([tour[0], new Set(tour).size, length]).toEqual([1, 50, best.fitness]);
});
