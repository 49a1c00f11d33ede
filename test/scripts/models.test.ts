import { expect, test } from "vitest";
import { modelSuite, sharesWithin } from "../../scripts/study/models/suite.js";

const models = [...modelSuite("tuning"), ...modelSuite("untuned")];

test.each(models)("$name has its stored minimum, which a simulator's rounding lets a search reach", (model) => {
  const { exact, fitness, optimum, minimum, median } = model;
  expect(Math.abs(exact(optimum) - minimum)).toBeLessThan(1e-9 * (median - minimum));
  expect(sharesWithin([1, 2, 3], [Number.NaN, median, fitness(optimum)], model)).toEqual([0, 0, 1]);
});
