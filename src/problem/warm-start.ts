import type { Outputs } from "../outputs.js";

/** Each row that a warm start was given is counted under one of these. */
export interface WarmStartCounts {
  /** These rows have a score, whether or not it meets `subjectTo`. */
  scored: number;
  failed: number;
  /** These rows have no score, and are scored in the first population. */
  suggested: number;
  /** `constraints` rules these rows out. */
  ruledOut: number;
  /** These rows are left out, because a gene is outside its bounds or is none of its values. */
  outside: number;
  /** These rows are left out, because another has the same genes. */
  repeated: number;
  /** These rows are left out, because the first population, or the memory that a warm start may take, is full. */
  surplus: number;
}

/** A warm start is what a run knew before it began. It is the same on every worker, and is never changed. */
export interface WarmStart {
  /**
   * These are the genomes that have a merit, end to end, with the best first and the failed ones last. No two are the
   * same, unless the fitness is noisy.
   */
  genes: Float64Array;
  /** The merits follow this problem's goal, limits and constraints. A failed genome's is FAILED. */
  merits: Float64Array;
  /** With `objectives` there is an item for each genome, which is null where it has no outputs. */
  outputs?: (Outputs | null)[];
  /** These say why the failed genomes failed, in their order. */
  causes: string[];
  /** These genomes have no score yet, and join the first population. */
  suggestions: Float64Array;
  counts: WarmStartCounts;
}
