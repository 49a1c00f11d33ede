import type { Outputs } from "./outputs.js";

/** A failure says why a genome has no score. */
export interface EvaluationFailure {
  /**
   * The fitness "returned" something that is no score, "threw", or ran into the "timeout". A "fatal" failure ends the
   * run, because the user asked for that or because it would come again for every genome.
   */
  readonly kind: "returned" | "threw" | "timeout" | "fatal";
  /** The cause completes "the fitness ...". That of a fatal failure is the whole message of the run's error. */
  readonly cause: string;
  /** The thrown value is present only in the thread where it was thrown. */
  readonly thrown?: unknown;
}

/**
 * An evaluation is the outcome of scoring one genome. It is the same record in the scorer, in the cache and on the
 * wire.
 */
export interface Evaluation {
  /**
   * The id counts the island's evaluations before this one. With the island, it names the evaluation's random stream.
   */
  readonly id: number;
  /** The merit is FAILED exactly where there is a failure. */
  readonly merit: number;
  readonly failure?: EvaluationFailure;
  /** Outputs are present where the problem has `objectives` and the fitness returned a record, even one that failed. */
  readonly outputs?: Outputs;
}
