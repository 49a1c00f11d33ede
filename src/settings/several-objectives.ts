// A problem with several objectives has defaults and limits of its own for some settings.
import { badValue, InputError, show } from "../errors.js";
import { formatCount } from "../validation/format-count.js";
import type { FullSettings, Settings } from "./declarations.js";

/** Sorting an island into fronts takes a time that grows with the square of its size. */
const LARGEST_ISLAND = 10_000;

/** A front needs more individuals than one optimum, and new points keep adding slivers to its hypervolume. */
export const SEVERAL_DEFAULTS = { population: 100, perIsland: 50, tolerance: 1e-4 };

/** These settings have no meaning with several objectives, each for this reason. */
const REFUSED = {
  target: "no single score says when a front is good enough; use stall or maxEvaluations",
  localSearch:
    'a local search needs one score to improve; use the algorithm "auto", which has local searches of its own',
  noisy: "the front would fill with lucky scores; average several runs within the fitness",
  selection: "parents are chosen by dominance and crowding; leave it out",
  elitism: "the best fronts always survive; leave it out",
} as const;

/** The GA reads these only with one objective. */
export const SINGLE_GA_SETTINGS = ["selection", "elitism"] as const;

export function checkSeveral(given: Settings, objectives: number): void {
  const { algorithm } = given;
  if (objectives < 2) {
    if (algorithm !== "nsga2") return;
    throw new InputError(
      'settings.algorithm is "nsga2", which needs two or more objectives, such as objectives: { cost: "minimize", mass: "minimize" }; for one, use "auto" or "ga"',
    );
  }
  if (algorithm === "de" || algorithm === "cmaes")
    throw badValue(
      "settings.algorithm",
      algorithm,
      `"auto", "nsga2" or "ga" with several objectives, since "${algorithm}" ranks by one score`,
    );
  for (const [name, reason] of Object.entries(REFUSED)) {
    const value = given[name as keyof typeof REFUSED];
    if (value === undefined || value === null || value === false) continue;
    throw new InputError(`settings.${name} is ${show(value)}, but has no meaning with several objectives: ${reason}`);
  }
}

export function checkSeveralSize(size: number, { population }: FullSettings): void {
  if (size <= LARGEST_ISLAND) return;
  throw badValue(
    "settings.population",
    population,
    `at most ${formatCount(LARGEST_ISLAND)} an island with several objectives`,
  );
}
