import { isList, show } from "../errors.js";
import { Fault } from "../failure.js";
import { shownGenes } from "../genome/genome.js";
import { FAILED } from "../population/population.js";
import { screen, Verdict } from "../problem/constraints.js";
import type { Plan } from "../problem/plan.js";
import type { FitnessContext } from "../problem/problem.js";

/** These functions score flat genes for a problem. They may give a `Verdict` in place of a score. */
export interface ScoringFunctions {
  fitness?(genes: number[], context: FitnessContext): unknown;
  fitnessBatch?(genomes: number[][]): unknown;
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

function whenSettled(value: unknown, next: (value: unknown) => unknown): unknown {
  return isPromise(value) ? value.then(next) : next(value);
}

/**
 * Puts the constraints and the decoding of a mixed genome before the fitness. A problem with neither is called
 * directly, and pays nothing. `onSkip` is told of each genome that does not reach the fitness.
 */
export function scoringFunctions(plan: Plan, onSkip: () => void): ScoringFunctions {
  const { problem, space } = plan;
  if (!problem.constraints && !space.fields) return problem;
  const verdictOn = (genes: number[]): Verdict | undefined => {
    const verdict = screen(plan, genes);
    if (verdict) onSkip();
    return verdict;
  };
  return {
    fitness: (genes, context) => verdictOn(genes) ?? problem.fitness?.(shownGenes(space, genes), context),
    fitnessBatch(genomes) {
      const verdicts = genomes.map(verdictOn);
      const xs = genomes.filter((_, i) => !verdicts[i]).map((genes) => shownGenes(space, genes));
      const { length } = xs;
      return length === 0
        ? verdicts
        : whenSettled(problem.fitnessBatch?.(xs), (scores) => merge(verdicts, scores, length));
    },
  };
}

function merge(verdicts: (Verdict | undefined)[], scores: unknown, count: number): unknown[] {
  let next = 0;
  if (isList(scores) && scores.length === count) return verdicts.map((verdict) => verdict ?? scores[next++]);
  const got = isList(scores) ? `${scores.length} scores` : show(scores);
  const fault = new Fault(`is missing: fitnessBatch returned ${got} for ${count} genomes`, true);
  return verdicts.map((verdict) => verdict ?? new Verdict(FAILED, fault, true));
}

/** Gives the fitness of one genome, whatever the constraints say. */
export function scoreRegardless({ problem }: Plan, x: number[], context: FitnessContext): unknown {
  if (problem.fitness) return problem.fitness(x, context);
  return whenSettled(problem.fitnessBatch?.([x]), (scores) => (isList(scores) ? scores[0] : undefined));
}
