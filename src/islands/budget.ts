import type { FullSettings } from "../settings/declarations.js";

type Limits = Pick<FullSettings, "maxEvaluations" | "islands" | "localSearch" | "parallel">;

/**
 * Gives the evaluations that are kept back for the last local search: enough for all its iterations, but a twentieth at
 * most.
 */
function reserve({ maxEvaluations, islands, localSearch }: Limits, genes: number): number {
  if (!localSearch || maxEvaluations === null) return 0;
  const wanted = localSearch.method === "improve" ? 1 : 2 * localSearch.maxIterations * (genes + 1);
  return Math.min(wanted, Math.ceil(maxEvaluations / 20), maxEvaluations - islands);
}

/** Gives what the last local search may spend. Genomes that were in flight at the end may have been scored too. */
export function polishBudget(settings: Limits, genes: number, spent: number): number {
  const left = (settings.maxEvaluations ?? Number.POSITIVE_INFINITY) - spent;
  return Math.min(left, Math.max(reserve(settings, genes), left - (settings.parallel ?? 0)));
}

/** Gives an island's share of `maxEvaluations`. */
export function islandBudget(settings: Limits, genes: number, island: number): number {
  const { maxEvaluations, islands } = settings;
  if (maxEvaluations === null) return Number.POSITIVE_INFINITY;
  const shared = maxEvaluations - reserve(settings, genes);
  return Math.floor(shared / islands) + +(island < shared % islands);
}

/** Says when the islands must halt, so that the last local search has a twentieth of the time. */
export function evolutionSeconds({ timeLimit, localSearch }: Pick<FullSettings, "timeLimit" | "localSearch">): number {
  return (timeLimit ?? Number.POSITIVE_INFINITY) * (localSearch ? 0.95 : 1);
}
