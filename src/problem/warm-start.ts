import type { Outputs } from "../outputs.js";

/** What a run knew before it began. It is the same on every worker, and is never changed. */
export interface WarmStart {
  /** These are the genomes that have a score or a failure, end to end, with the best first and the failed ones last. */
  genes: Float64Array;
  /** The merits follow this problem's goal, limits and constraints. A failed genome's is FAILED. */
  merits: Float64Array;
  /** With `objectives` there is an item for each genome, which is null where it has no outputs. */
  outputs?: (Outputs | null)[];
  /** These say why the failed genomes failed, in their order. */
  causes: string[];
  /** These genomes have no score yet, and join the first population. */
  suggestions: Float64Array;
}
