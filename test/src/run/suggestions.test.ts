import { expect, test } from "vitest";
import { optimize } from "../../../src/index.js";
import { sphere, watched } from "../problems.js";

test("one suggestion starts each of four islands", async () => {
  const { problem, seen } = watched(sphere);
  await optimize(problem, { seed: 1, islands: 4, generations: 1, suggestions: [[1, 2, 3]] });
  expect([...seen.keys()].filter((i) => `${seen[i]}` === "1,2,3")).toEqual([0, 25, 50, 75]);
});

test.each([1, 4])("a known score is not computed again on any of %i islands", async (islands) => {
  const { problem, seen } = watched(sphere);
  const suggestions = [{ genes: [1, 1, 1], fitness: 0 }, { genes: [2, 2, 2] }];
  const result = await optimize(problem, { seed: 1, islands, population: 40, generations: 1, suggestions });
  expect(seen[0]).toEqual([2, 2, 2]);
  expect(seen).not.toContainEqual([1, 1, 1]);
  expect(result).toMatchObject({ evaluations: 40 - islands, best: suggestions[0] });
});

test("a population of known scores can meet the target with no evaluation", async () => {
  const suggestions = [
    { genes: [1, 1, 1], fitness: 3 },
    { genes: [0, 0, 1], fitness: 1 },
  ];
  const result = await optimize(sphere, { seed: 1, population: 2, target: 1, suggestions });
  expect(result).toMatchObject({ stop: "target", evaluations: 0, best: suggestions[1] });
});

test("a result's best can be suggested as it is", async () => {
  const { best } = await optimize({ ...sphere, describe: String }, { seed: 1, generations: 20 });
  const next = await optimize(sphere, { seed: 2, generations: 1, suggestions: [best] });
  expect(next.best).toMatchObject({ genes: best.genes, fitness: best.fitness });
});

test("suggestions may lie on the bounds or be typed arrays, and are left unchanged", async () => {
  const { problem, seen } = watched(sphere);
  const typed = Float64Array.of(-5, 5, 0);
  await optimize(problem, { seed: 1, generations: 5, mutationRate: 1, suggestions: [typed as never] });
  expect([seen[0], [...typed]]).toEqual([
    [-5, 5, 0],
    [-5, 5, 0],
  ]);
});
