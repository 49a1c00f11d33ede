import type { Evaluation } from "../evaluation/evaluation.js";
import { checkGenome, type Space, shownGenes } from "../genome/genome.js";
import type { Outputs } from "../outputs.js";
import { isInfeasible } from "../population/feasibility.js";
import { orient } from "../population/population.js";
import type { Outline } from "../problem/plan.js";

/**
 * A row is one evaluation of a run. All but `node`, `worker`, `seconds` and `endedAt` is the same wherever it was
 * scored.
 */
export interface HistoryRow<X = number[], O = Outputs> {
  /** No other row of the run has this id. Ids rise on each island, and may have gaps. */
  id: number;
  /** Islands count from 0. */
  island: number;
  /** The genome was proposed in this generation. Generations count from 1. */
  generation: number;
  /** The genes are as the fitness got them. */
  genes: X;
  /**
   * The fitness is the score, or the first objective. It is null if the score failed, or if `constraints` ruled the
   * genome out.
   */
  fitness: number | null;
  /** The genome has a score, and meets `constraints` and `subjectTo`. */
  feasible: boolean;
  /** The outputs are the record that the fitness returned, or null if it returned none. */
  outputs: O | null;
  /** The failure says why there is no score, such as "returned NaN", or is null. */
  failure: string | null;
  /** The node is null in `optimize`, and where the cache had the answer. */
  node: string | null;
  worker: number;
  /** The evaluation took this long. Quick ones are timed together, and each has the mean. */
  seconds: number;
  /** The evaluation ended at this time, in milliseconds since 1970. */
  endedAt: number;
}

/** A row's origin says who asked for the evaluation, and who computed it. */
export type RowOrigin = Pick<HistoryRow, "island" | "generation" | "node" | "worker" | "seconds" | "endedAt">;

/** A million rows must not check their genome a million times. */
const spaces = new WeakMap<Outline["genome"], Space>();

function spaceOf({ genome }: Outline): Space {
  const space = spaces.get(genome) ?? checkGenome(genome);
  spaces.set(genome, space);
  return space;
}

/** `genes` are those of one genome, as the search holds them. The row has its own copy. */
export function historyRow(
  outline: Outline,
  evaluation: Evaluation,
  genes: ArrayLike<number>,
  { island, generation, node, worker, seconds, endedAt }: RowOrigin,
): HistoryRow {
  const { id, merit, failure, outputs } = evaluation;
  return {
    id: id * outline.settings.islands + island,
    island,
    generation,
    genes: shownGenes(spaceOf(outline), genes),
    fitness: fitnessOf(outline, evaluation),
    feasible: !failure && !isInfeasible(outline, merit),
    outputs: outputs ? { ...outputs } : null,
    failure: failure?.cause ?? null,
    node,
    worker,
    seconds,
    endedAt,
  };
}

function fitnessOf(outline: Outline, { merit, failure, outputs }: Evaluation): number | null {
  if (failure) return null;
  if (outputs && outline.objectives) return outputs[Object.keys(outline.objectives)[0]] as number;
  return isInfeasible(outline, merit) ? null : orient(outline.goal, merit);
}
