import { describe, expect, test } from "vitest";
import { median } from "../../scripts/bench/measure.js";
import { runVariants, solvedBy, VARIANTS } from "../../scripts/study/benchmark-runs.js";
import { classicSuite, hasClassicSuite, NO_SUITE } from "../../scripts/study/suite.js";

if (!hasClassicSuite()) console.warn(`Skipping the benchmark study. ${NO_SUITE}`);

const named = (...names: string[]) => classicSuite().filter(({ name }) => names.includes(name));

describe.skipIf(!hasClassicSuite())("a share of the benchmark study", () => {
  test("on Griewank both hybrids beat both plain variants", async () => {
    const { scores } = await runVariants(named("Griewank")[0], 9);
    const plain = Math.min(median(scores.GA), median(scores.islands));
    expect(median(scores.hybrid)).toBeLessThan(plain);
    expect(median(scores["hybrid islands"])).toBeLessThan(plain);
  });

  test("every variant solves the easy functions", async () => {
    const functions = await Promise.all(named("Branin", "Camel6", "Hosaki").map((easy) => runVariants(easy, 3)));
    for (const { name } of VARIANTS) expect(solvedBy(name, functions), name).toBe(1);
  });

  test("local search finishes the smooth valleys that the plain variants cannot", async () => {
    const functions = await Promise.all(named("Neumaier3", "Paviani", "Wood").map((valley) => runVariants(valley, 3)));
    for (const { name, settings } of VARIANTS) {
      if (settings.localSearch) expect(solvedBy(name, functions), name).toBeGreaterThan(0.85);
      else expect(solvedBy(name, functions), name).toBeLessThan(0.5);
    }
  });
});
