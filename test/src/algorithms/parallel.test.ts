import { expect, test } from "vitest";
import { oneMax, quadratic, traps } from "../../../scripts/study/discrete-problems.js";
import { simulate } from "../../../scripts/study/simulated-workers.js";
import { optimize } from "../../../src/index.js";

const SEEDS = [1, 2, 3];
const bowl = {
  genome: { type: "real", length: 4, lower: -5, upper: 5 },
  goal: "minimize",
  fitness: (x) => x.reduce((sum, gene, i) => sum + (i + 1) * (gene - 1) ** 2, 0),
} as const;

test.each([
  ["ga", 0.1],
  ["de", 1e-4],
  ["cmaes", 1e-12],
] as const)("%s with parallel finds the bottom of a bowl", async (algorithm, bound) => {
  for (const seed of SEEDS) {
    const { best } = await optimize(bowl, { algorithm, parallel: 16, maxEvaluations: 3000, seed });
    expect(best.fitness).toBeLessThan(bound);
  }
});

test("gains that were found side by side are joined, so a round of the workers gains more than one bit", () => {
  const rounds = 25;
  for (const seed of SEEDS) {
    const settings = { algorithm: "auto", parallel: 16, seed } as const;
    const [first, last] = simulate(oneMax(400), settings, { workers: 16, sigma: 0 }, [3, 3 + rounds]).bests;
    expect(last - first).toBeGreaterThan(2.5 * rounds);
  }
});

test("linkage probes solve scattered traps beside the climb", async () => {
  for (const seed of SEEDS) {
    const { best } = await optimize(traps(8, 4), {
      algorithm: "auto",
      parallel: 16,
      maxEvaluations: 8000,
      target: 32,
      seed,
    });
    expect(best.fitness).toBe(32);
  }
});

test("a wide window still follows a valley of whole numbers", async () => {
  for (const seed of SEEDS) {
    const settings = { algorithm: "auto", parallel: 64, maxEvaluations: 8000, target: 1000, seed } as const;
    expect((await optimize(quadratic(6, 100, 3), settings)).stop).toBe("target");
  }
});
