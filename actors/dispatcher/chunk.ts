import { RunError } from "../../src/errors.js";
import { Call } from "../../src/evaluation/call.js";
import { enterThrow, enterTimeout } from "../../src/evaluation/outcome.js";
import type { Request } from "../../src/evaluation/request.js";
import { Fault } from "../../src/failure.js";
import { copyGenes, FAILED } from "../../src/population/population.js";
import type { Plan } from "../../src/problem/plan.js";
import type { Answer, Task } from "../messages/evaluators.js";

/** A genome that has taken this many workers down has a failed score. */
const MOST_STRIKES = 3;

/** The part of a request that goes into one task: the genomes from `start` to `end - 1`, or a whole call. */
export class Chunk {
  /** Answered, or no longer wanted. Whatever else comes for it is dropped. */
  over = false;
  /** How many evaluators are working on it. */
  copies = 0;
  /** It was on a worker that died, so it gets one to itself, and the blame if that dies too. */
  suspect = false;
  private strikes = 0;

  constructor(
    readonly request: Request,
    private start = 0,
    private readonly end = request instanceof Call ? 1 : request.count,
  ) {}

  get size(): number {
    return this.end - this.start;
  }

  /** Takes the first `size` genomes off this chunk. */
  split(size: number): Chunk {
    this.start += size;
    return new Chunk(this.request, this.start - size, this.start);
  }

  /** Ends this chunk, and gives one for each of its genomes. */
  singles(): Chunk[] {
    if (this.size === 1) return [this];
    this.over = true;
    return Array.from({ length: this.size }, (_, i) => new Chunk(this.request, this.start + i, this.start + i + 1));
  }

  get content(): Pick<Task, "call" | "island" | "evaluation" | "genes"> {
    const { request, start, size } = this;
    const { island } = request;
    if (request instanceof Call) {
      return { call: request.name, island, evaluation: request.evaluation, genes: Float64Array.from(request.genes) };
    }
    const { length, population, rows } = request;
    const genes = new Float64Array(size * length);
    for (let i = 0; i < size; i++) copyGenes(population.genes, rows[start + i] * length, genes, i * length, length);
    return { island, evaluation: request.firstEvaluation + start, genes };
  }

  /** Enters an answer, unless it does not fit the chunk. */
  enter({ merits, failures, outcome, error }: Answer): void {
    const { request, start, size } = this;
    if (request instanceof Call) {
      if (outcome) request.end(outcome);
      this.over = request.done;
      return;
    }
    if (error === undefined && (merits.length !== size || merits.includes(Number.NaN))) return;
    this.over = true;
    if (error !== undefined) {
      request.abandon(new RunError(error));
      return;
    }
    const failed = new Map(failures.map((failure) => [failure.index, failure]));
    for (let i = 0; i < size; i++) {
      if (merits[i] > FAILED) request.succeed(start + i, merits[i]);
      else request.fail(start + i, failed.get(i)?.thrown ?? false, () => failed.get(i)?.cause ?? "failed");
    }
  }

  timeOut(plan: Plan): void {
    if (this.request instanceof Call) return;
    this.over = true;
    enterTimeout(plan, this.request, this.start);
  }

  /** Counts the death of a worker that had nothing else to do. `how` completes "the worker ...". */
  strike(plan: Plan, how: string): void {
    if (++this.strikes < MOST_STRIKES) return;
    const cause = `took down ${MOST_STRIKES} workers, of which the last ${how}`;
    this.over = true;
    if (this.request instanceof Call) this.request.end({ fault: `${this.request.name} ${cause}` });
    else enterThrow(plan, this.request, this.start, new Fault(cause));
  }
}
