import type { Problem, Settings } from "../../../src/index.js";
import { Random } from "../../../src/random/random.js";
import { TOPOLOGIES } from "../../../src/settings/topology.js";
import { reshaped } from "./shapes.js";

/**
 * Every fifth schedule keeps its islands spread over several nodes, and loses nodes. Its fitness seldom fails, since a
 * failure takes the islands to a master.
 */
export const losesHolders = (seed: number): boolean => seed % 5 === 4;

/** Draws a problem and its settings from the seed, over every topology and every stop rule that does not use the clock. */
export function scenario(seed: number): Problem {
  const random = Random.of(seed, 1);
  const pick = <T>(...choices: T[]): T => choices[random.below(choices.length)];
  const islands = losesHolders(seed) ? pick(3, 4, 6, 9) : pick(1, 2, 3, 4, 6);
  const failing = losesHolders(seed) ? 0.0005 : 0.02;
  const type = pick("real", "integer");
  const settings: Settings = {
    seed,
    islands,
    population: 8 * islands,
    topology: pick(...TOPOLOGIES, "ring"),
    migrationInterval: pick(1, 3, 5),
    migrationLag: pick(0, 0, 1, 3),
    ...pick<Settings>({}, { noisy: true }, { cache: true }),
    localSearch:
      type === "real" &&
      pick<Settings["localSearch"]>(false, {
        method: pick("l-bfgs-b", "nelder-mead", "improve"),
        maxIterations: 3,
        probability: 0.1,
      }),
    ...pick<Settings>(
      { generations: 1 + random.below(24) },
      { generations: 30, stall: 2 + random.below(6) },
      { generations: 30, target: pick(3, 0.5, 0.1) },
      { maxEvaluations: islands + random.below(160 * islands) },
      { maxEvaluations: 160 * islands, stall: 6, target: 0.05 },
    ),
  };
  if (type === "real") settings.algorithm = pick("ga", "ga", "auto", "de", "cmaes");
  return reshaped(seed, {
    genome: { type, length: 4, lower: -6, upper: 6 },
    goal: "minimize",
    fitness: (x, { random: draw }) => (draw() < failing ? null : x.reduce((sum, v) => sum + v * v, 0) + draw() / 100),
    improve: (x, { random: draw }) => x.map((gene) => gene * draw()),
    describe: (x) => x.length,
    settings,
  });
}
