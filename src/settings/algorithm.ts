import { badValue, InputError } from "../errors.js";
import type { Space } from "../genome/genome.js";
import type { Settings } from "./declarations.js";

/** Only the algorithm "ga" reads these settings. */
export const GA_SETTINGS = ["selection", "crossover", "mutation", "crossoverRate", "mutationRate", "elitism"] as const;

/** Refuses what the chosen algorithm cannot search, or would silently ignore. */
export function checkAlgorithm(given: Settings, space: Space): void {
  const { algorithm = "ga" } = given;
  if (algorithm === "ga") return;
  if (algorithm !== "auto" && algorithm !== "nsga2" && space.type !== "real" && space.type !== "mixed") {
    throw badValue("settings.algorithm", algorithm, `"ga" or "auto" for ${space.type} genomes`);
  }
  const name = GA_SETTINGS.find((setting) => given[setting] !== undefined);
  if (name) {
    throw new InputError(
      `settings.${name} belongs to the algorithm "ga", but settings.algorithm is "${algorithm}", which has its own; leave out one of the two`,
    );
  }
}
