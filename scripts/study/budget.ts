import { optimize, type Settings } from "atoll-ga";
import type { Benchmark } from "./suite.js";

/** Keeps the seeds of restarts apart from those of a study's other runs. */
const RESTART_STRIDE = 1_000_003;

/**
 * The lowest score among the first `budget` calls of the fitness. The calls are counted here, whatever the solver
 * reports, and a solver that stops early is started again with another seed on what is left.
 */
export async function bestWithin(
  budget: number,
  { genome, fitness }: Pick<Benchmark, "genome" | "fitness">,
  settings: Settings & { seed: number },
): Promise<number> {
  let calls = 0;
  let best = Number.POSITIVE_INFINITY;
  const counted = (x: number[]): number => {
    const score = fitness(x);
    if (++calls <= budget && score < best) best = score;
    return score;
  };
  for (let seed = settings.seed, least = 0; calls < budget; seed += RESTART_STRIDE) {
    const maxEvaluations = Math.max(budget - calls, least);
    const result = await optimize(
      { genome, goal: "minimize", fitness: counted },
      { ...settings, seed, maxEvaluations },
    );
    // A run needs room for its first population, even where only part of that will count.
    least = result.settings.population;
  }
  return best;
}

/**
 * The lowest score after each of the `budgets`, in rising order. One run serves for all of them, which is fair to an
 * algorithm that does not look at its budget.
 */
export async function bestByBudget(
  budgets: readonly number[],
  { genome, fitness }: Pick<Benchmark, "genome" | "fitness">,
  settings: Settings & { seed: number },
): Promise<number[]> {
  const bests: number[] = [];
  let calls = 0;
  let best = Number.POSITIVE_INFINITY;
  const recorded = (x: readonly number[]): number => {
    const score = fitness(x);
    if (score < best) best = score;
    if (++calls === budgets[bests.length]) bests.push(best);
    return score;
  };
  await bestWithin(Math.max(100, ...budgets), { genome, fitness: recorded }, settings);
  return bests;
}
