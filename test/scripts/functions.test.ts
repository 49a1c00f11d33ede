import { expect, test } from "vitest";
import { classicSuite, FORMULAS, hasClassicSuite, NO_SUITE } from "../../scripts/study/suite.js";

const suite = hasClassicSuite() ? classicSuite() : [];
if (!hasClassicSuite()) console.warn(`Skipping the sample values. ${NO_SUITE}`);

test("the suite has 48 functions, and every formula is one of them", ({ skip }) => {
  skip(!hasClassicSuite(), NO_SUITE);
  expect(suite).toHaveLength(48);
  expect(suite.map(({ name }) => name).sort()).toEqual(Object.keys(FORMULAS).sort());
});

test.for(Object.keys(FORMULAS))("%s gives the sample values", (name, { skip }) => {
  skip(!hasClassicSuite(), NO_SUITE);
  const [{ fitness, samples }] = suite.filter((benchmark) => benchmark.name === name);
  expect(samples).toHaveLength(4);
  // Relative, since some samples are as small as 1e-75.
  for (const { x, f } of samples)
    expect(Math.abs(fitness(x) - f), `${fitness(x)} for ${f}`).toBeLessThanOrEqual(1e-10 * Math.abs(f));
});
