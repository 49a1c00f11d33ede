import type { Batch } from "../../src/evaluation/batch.js";
import { Call } from "../../src/evaluation/call.js";
import { enterThrow, enterTimeout } from "../../src/evaluation/outcome.js";
import type { Request } from "../../src/evaluation/request.js";
import { Fault } from "../../src/failure.js";
import type { Plan } from "../../src/problem/plan.js";
import { enterEvaluations } from "../messages/evaluations.js";
import type { Answer, Task } from "../messages/evaluators.js";

/** A genome that has taken this many workers down has a failed score. */
const MOST_CRASHES = 3;

/** A chunk is the part of a request that goes into one task: the genomes from `start` to `end - 1`, or a whole call. */
export class Chunk {
  /** This many evaluators are working on the chunk. */
  copies = 0;
  /** The chunk was on a worker that died, so it gets a worker to itself, and the blame if that one dies too. */
  suspect = false;
  /**
   * A check tests one node, and is never queued. A "probe" has a known score, and a "retry" has failed on another node.
   */
  check: "probe" | "retry" | undefined = undefined;
  /** This many workers have died with nothing but this chunk to do. */
  crashes = 0;
  private cancelled = false;

  /** All chunks of a batch share `withheld`, the indices whose failures are being checked. */
  constructor(
    readonly request: Request,
    public start = 0,
    readonly end = request instanceof Call ? 1 : request.count,
    readonly withheld = new Set<number>(),
    /** The chunk's genomes have been sent to an evaluator this often. */
    public sends = 0,
  ) {}

  /** Names the chunk's first evaluation by its island and id. */
  get head(): string {
    const { request } = this;
    return `${request.island},${request instanceof Call ? request.evaluation : request.idOf(this.start)}`;
  }

  get size(): number {
    return this.end - this.start;
  }

  /** The chunk is answered, or no longer wanted. Whatever else comes for it is dropped. */
  get over(): boolean {
    const { request } = this;
    if (this.cancelled) return true;
    if (request instanceof Call) return request.done;
    for (let index = this.start; index < Math.min(this.end, request.end); index++)
      if (!this.isSettled(request, index)) return false;
    return true;
  }

  /** Counts up to `most` genomes at the chunk's head that need a score. The journal may have answered others. */
  countUnsettled(most: number): number {
    const { request, start } = this;
    if (request instanceof Call) return 1;
    const end = Math.min(this.end, start + most);
    let index = start;
    while (index < end && !this.isSettled(request, index)) index++;
    return index - start;
  }

  /** Drops the genomes at the head of a queued chunk that need no score, and says whether none is left. */
  skipSettled(): boolean {
    const { request } = this;
    if (request instanceof Call) return request.done;
    if (this.copies > 0) return this.over;
    while (this.start < this.end && this.isSettled(request, this.start)) this.start++;
    return this.start === this.end;
  }

  cancel(): void {
    this.cancelled = true;
  }

  /** Takes the first `size` genomes off this chunk. */
  split(size: number): Chunk {
    this.start += size;
    return new Chunk(this.request, this.start - size, this.start, this.withheld, this.sends);
  }

  single(index: number): Chunk {
    return new Chunk(this.request, index, index + 1, this.withheld, this.sends);
  }

  /** Replaces this chunk with one for each of its genomes. */
  singles(): Chunk[] {
    if (this.size === 1) return [this];
    this.cancel();
    return Array.from({ length: this.size }, (_, i) => this.single(this.start + i));
  }

  get content(): Pick<Task, "call" | "island" | "ids" | "genes"> {
    const { request, start, end, size } = this;
    const { island } = request;
    if (request instanceof Call) {
      return { call: request.name, island, ids: [request.evaluation], genes: Float64Array.from(request.genes) };
    }
    const ids = Array.from({ length: size }, (_, i) => request.idOf(start + i));
    return { island, ids, genes: request.copyGenomes(start, end) };
  }

  /** Enters an answer, unless it does not fit the chunk. */
  enter({ evaluations, outcome }: Answer): void {
    const { request } = this;
    if (request instanceof Call) {
      if (outcome) request.end(outcome);
    } else if (evaluations?.merits.length === this.size) enterEvaluations(request, this.start, evaluations);
  }

  timeOut(plan: Plan): void {
    if (!(this.request instanceof Call)) enterTimeout(plan, this.request, this.start);
  }

  /** Counts the death of a worker that had nothing else to do. `how` completes "the worker ...". */
  countCrash(plan: Plan, how: string): void {
    // A probe is known to have a score, so one crash is enough to blame its node.
    if (++this.crashes < MOST_CRASHES && this.check !== "probe") return;
    const cause = `took down ${this.check === "probe" ? "its" : MOST_CRASHES} workers, of which the last ${how}`;
    if (this.request instanceof Call) this.request.end({ fault: `${this.request.name} ${cause}` });
    else enterThrow(plan, this.request, this.start, new Fault(cause));
  }

  private isSettled(batch: Batch, index: number): boolean {
    return batch.has(index) || (this.withheld.size > 0 && this.withheld.has(index));
  }
}
