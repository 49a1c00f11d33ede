// These estimates serve progress and plans. Nothing in a search depends on them.
import { islandSize, type PlainSettings } from "./resolve.js";

/** Estimates the evaluations of the first generation, over all islands. */
export function firstEvaluations(settings: PlainSettings): number {
  return settings.islands * islandSize(settings);
}

/**
 * Estimates the evaluations of a later generation. The generational GA scores again only the individuals that it
 * crossed or mutated.
 */
export function laterEvaluations(settings: PlainSettings): number {
  const { algorithm, parallel, crossoverRate, mutationRate, noisy } = settings;
  const all = algorithm !== "ga" || parallel !== null || noisy;
  const untouched = all ? 0 : (1 - crossoverRate) * (1 - (typeof mutationRate === "number" ? mutationRate : 0));
  return firstEvaluations(settings) * (1 - untouched);
}
