import type { FullSettings } from "../settings/declarations.js";

type Limits = Pick<FullSettings, "maxEvaluations" | "islands" | "localSearch" | "parallel" | "algorithm" | "noisy">;

/** A run with no `maxEvaluations` spends this many on its finalists, and no run more than four times as many. */
const USUAL_FOR_FINALISTS = 100;

const hasFinalists = ({ algorithm, noisy }: Pick<Limits, "algorithm" | "noisy">): boolean =>
  algorithm === "auto" && noisy;

/** Gives the evaluations that are kept back for scoring the finalists of a noisy run again: about an eighth. */
export function finalistsBudget(settings: Limits): number {
  const { maxEvaluations, islands } = settings;
  if (!hasFinalists(settings)) return 0;
  if (maxEvaluations === null) return USUAL_FOR_FINALISTS;
  const wanted = Math.min(4 * USUAL_FOR_FINALISTS, Math.max(3, Math.ceil(maxEvaluations / 8)));
  return maxEvaluations - wanted >= 2 * islands ? wanted : 0;
}

/**
 * Gives the evaluations that are kept back for the finalists, and for the last local search: enough for all its
 * iterations, but a twentieth at most.
 */
function reserve(settings: Limits, genes: number): number {
  const { maxEvaluations, islands, localSearch } = settings;
  if (maxEvaluations === null) return 0;
  const finalists = finalistsBudget(settings);
  if (!localSearch) return finalists;
  const wanted = localSearch.method === "improve" ? 1 : 2 * localSearch.maxIterations * (genes + 1);
  return finalists + Math.min(wanted, Math.ceil(maxEvaluations / 20), maxEvaluations - finalists - islands);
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

/** Says when the islands must halt, so that the last local search and the finalists have a twentieth of the time each. */
export function evolutionSeconds(
  settings: Pick<FullSettings, "timeLimit" | "localSearch" | "algorithm" | "noisy">,
): number {
  const share = (settings.localSearch ? 0.95 : 1) - (hasFinalists(settings) ? 0.05 : 0);
  return (settings.timeLimit ?? Number.POSITIVE_INFINITY) * share;
}
