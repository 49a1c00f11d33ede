import { Batch, firstRows } from "./batch.js";
import type { RequestHandler } from "./handler.js";
import type { Request } from "./request.js";
import type { TimeSlice } from "./time-slice.js";
import { Submission } from "./window.js";

/**
 * With `parallel`, passes all genomes in the islands' windows to the other handlers, the oldest first. What it has been
 * given is scored whatever becomes of its island, since another island may wait for the same genome in the cache.
 */
export class Feeder implements RequestHandler {
  /** Each island's submissions below this id have been queued already. */
  private readonly nextIds = new Map<number, number>();
  /** These batches are not yet done, and those in `unsent` are not yet wholly under way. */
  private readonly open = new Set<Batch>();
  private unsent = new Set<Batch>();

  constructor(
    private readonly inner: RequestHandler,
    private readonly slice: TimeSlice,
  ) {}

  get full(): boolean {
    return this.inner.full;
  }

  /** A call of `feed` would start something. */
  get hasWork(): boolean {
    return this.unsent.size > 0 && !this.full;
  }

  /** Queues what is new in an island's window. Neighbours go into one batch, which makes for fewer messages and calls. */
  add(inFlight: readonly Submission[]): void {
    if (inFlight.length === 0) return;
    const { island } = inFlight[0];
    const firstId = inFlight[0].idOf(0);
    let group: Submission[] = [];
    for (let i = Math.max(0, (this.nextIds.get(island) ?? 0) - firstId); i < inFlight.length; i++) {
      if (inFlight[i].done) continue;
      if (group.length > 0 && group[0].generation !== inFlight[i].generation) {
        this.queue(group);
        group = [];
      }
      group.push(inFlight[i]);
    }
    if (group.length > 0) this.queue(group);
    this.nextIds.set(island, firstId + inFlight.length);
  }

  /** Passes on the queued batches until the handler is full, or the slice of time is over. */
  feed(): void {
    const { inner, slice } = this;
    for (const batch of this.unsent) {
      if (!batch.done) inner.serve(batch);
      if (!batch.done && (slice.due || inner.full)) return;
      this.unsent.delete(batch);
      if (slice.due) return;
    }
  }

  serve(request: Request): void {
    if (!(request instanceof Submission)) {
      this.inner.serve(request);
      if (request instanceof Batch && request.end < request.count) this.sendAgain();
    }
    this.feed();
    if (request.done) this.slice.look();
  }

  /** The submissions that have no score yet can be added again. */
  abort(): void {
    this.inner.abort();
    this.nextIds.clear();
    this.open.clear();
    this.unsent.clear();
  }

  private queue(group: readonly Submission[]): void {
    const [{ island, length, generation }] = group;
    const count = group.length;
    const genes = count === 1 ? group[0].genes : new Float64Array(count * length);
    if (count > 1) for (const [row, submission] of group.entries()) genes.set(submission.genes, row * length);
    const ids = group.map((submission) => submission.idOf(0));
    const batch = new Batch({ genes, rows: firstRows(count), count, length }, island, ids, generation);
    batch.onEntry = (index) => {
      const evaluation = batch.evaluation(index);
      if (batch.done) this.open.delete(batch);
      if (evaluation.failure?.kind === "fatal") this.sendAgain();
      group[index].enter(evaluation);
    };
    this.open.add(batch);
    this.unsent.add(batch);
  }

  /** After a fatal failure the cache hands that batch's later genomes to other batches, which must ask for them. */
  private sendAgain(): void {
    this.unsent = new Set(this.open);
  }
}
