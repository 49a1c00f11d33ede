import type { Failure } from "../failure.js";
import { FAILED, genesAt, type Population } from "../population/population.js";
import type { Call } from "./call.js";

/** Genomes that a search wants scored: the first `count` of `rows`. Their merits go straight into the population. */
export class Batch {
  /** How many have been handed out, and how many have come back. */
  started = 0;
  settled = 0;
  failures = 0;
  throws = 0;
  /** The failure that comes first in the batch, in whichever order the scores arrive. */
  firstFailure: (Failure & { genes: number[] }) | undefined = undefined;
  private firstFailed = Number.POSITIVE_INFINITY;
  /** Set when the run cannot go on. */
  error: Error | undefined = undefined;

  constructor(
    readonly population: Population,
    readonly rows: Int32Array,
    readonly count: number,
    readonly length: number,
    readonly island: number,
    /** The island's count of evaluations before this batch. With the island, it names each one's random stream. */
    readonly firstEvaluation: number,
  ) {}

  get done(): boolean {
    return this.settled === this.count || this.error !== undefined;
  }

  genome(index: number): number[] {
    return genesAt(this.population.genes, this.rows[index] * this.length, this.length);
  }

  succeed(index: number, merit: number): void {
    this.population.merits[this.rows[index]] = merit;
    this.settled++;
  }

  /** `explain` is called for the first failure only, since reading a stack is slow. */
  fail(index: number, thrown: boolean, explain: () => string): void {
    this.succeed(index, FAILED);
    this.failures++;
    this.throws += +thrown;
    if (index > this.firstFailed) return;
    this.firstFailed = index;
    this.firstFailure = { genes: this.genome(index), cause: explain() };
  }

  abandon(error: Error): void {
    this.error ??= error;
  }
}

/** What a search asks of its driver, which resumes it once the request is done. */
export type Request = Batch | Call;

/** A piece of a search: it yields requests, and in the end gives a `T`. */
export type Steps<T = void> = Generator<Request, T, void>;
