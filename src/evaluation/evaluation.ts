import type { Outputs } from "./outputs.js";

/** Why a genome has no score. */
export interface EvaluationFailure {
  /**
   * The fitness "returned" something that is no score, "threw", or ran into the "timeout". A "fatal" failure ends the
   * run, because the user asked for that or because it would come again for every genome.
   */
  readonly kind: "returned" | "threw" | "timeout" | "fatal";
  /** It completes "the fitness ...". A fatal failure's cause is the whole message of the run's error. */
  readonly cause: string;
  /** What was thrown, where that happened in this thread. */
  readonly thrown?: unknown;
}

/** The outcome of scoring one genome. It is the same record in the scorer, in the cache and on the wire. */
export interface Evaluation {
  /** The island's count of evaluations before this one. With the island, it names the evaluation's random stream. */
  readonly id: number;
  /** The merit is FAILED exactly where there is a failure. */
  readonly merit: number;
  readonly failure?: EvaluationFailure;
  /** These are present where the problem has `objectives` and the fitness returned a record, even one that failed. */
  readonly outputs?: Outputs;
}
