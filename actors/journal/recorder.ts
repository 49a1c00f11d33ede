import type { Batch } from "../../src/evaluation/batch.js";
import { Call } from "../../src/evaluation/call.js";
import type { RequestHandler } from "../../src/evaluation/handler.js";
import type { Request } from "../../src/evaluation/request.js";
import { COSTLY_MS } from "../../src/evaluation/time-slice.js";
import type { Origin } from "../journal-entry.js";
import { callEntry, steersSearch } from "./call-entry.js";
import type { Journal } from "./journal.js";

/**
 * Writes to the journal all that a worker's islands take in. It is the first of the worker's handlers. Whoever enters
 * evaluations calls `record` at once, to give their origin.
 */
export class Recorder implements RequestHandler {
  /** The islands' evaluations belong to the "search" until the last local search begins. */
  kind: "search" | "final" = "search";
  /** These two lists name the evaluations that have been entered, and wait for `record` to give their origin. */
  private readonly batches: Batch[] = [];
  private readonly indices: number[] = [];
  private readonly watched = new WeakSet<Batch>();
  private readonly calls = new Set<Call>();

  constructor(
    private readonly journal: Journal,
    private readonly inner: RequestHandler,
    private readonly wallClock: () => number,
  ) {}

  get full(): boolean {
    return this.inner.full;
  }

  get hasUnrecorded(): boolean {
    return this.indices.length > 0 || this.calls.size > 0;
  }

  serve(request: Request): void {
    if (!this.journal.ensureFresh()) return;
    if (request instanceof Call) this.watchCall(request);
    else if (request.count > 0 && !this.watched.has(request)) this.watch(request);
    this.inner.serve(request);
    this.recordCached();
  }

  abort(): void {
    this.inner.abort();
    this.calls.clear();
  }

  /** Writes the evaluations that still have no origin, which must have come from the cache. */
  recordCached(): void {
    if (this.indices.length > 0) this.record({ node: null, worker: 0, ms: 0, endedAt: this.wallClock() });
  }

  /** Writes the waiting evaluations with this origin. They share its time evenly, unless `lastTookAll`. */
  record(origin: Origin, lastTookAll = false): void {
    const { batches, indices, journal, kind } = this;
    const count = indices.length;
    for (let i = 0; i < count; i++) {
      const { builder } = journal.of(batches[i].island);
      const ms = lastTookAll ? origin.ms * +(i === count - 1) : origin.ms / count;
      if (ms >= COSTLY_MS) builder.close();
      builder.add(kind, batches[i], indices[i], origin, ms);
      if (ms >= COSTLY_MS) builder.close();
    }
    batches.length = 0;
    indices.length = 0;
    for (const call of this.calls) if (call.done) this.recordCall(call, origin);
  }

  /** A batch that is not worth keeping is asked about again each time, in case the fitness has become slow. */
  private watch(batch: Batch): void {
    const { journal } = this;
    const island = journal.of(batch.island);
    let end = journal.retention.firstLeftOut(batch.island, island);
    const lastId = batch.idOf(batch.count - 1);
    island.mark(batch.idOf(0), journal.position);
    // A first population may be larger than what is always kept, and its first evaluations show how slow they are.
    let undecided = journal.retention.eachMs === 0 && batch.idOf(0) < end;
    island.whole &&= undecided || lastId < end;
    if (batch.idOf(0) >= end) return;
    const { onEntry } = batch;
    this.watched.add(batch);
    batch.onEntry = (index) => {
      onEntry?.(index);
      if (undecided && batch.idOf(index) >= end) {
        undecided = false;
        end = journal.retention.firstLeftOut(batch.island, island);
        island.whole &&= lastId < end;
      }
      // A fatal failure ends the run, and should be tried again when the run is resumed.
      if (batch.idOf(index) >= end || batch.details?.get(index)?.failure?.kind === "fatal") return;
      this.batches.push(batch);
      this.indices.push(index);
    };
  }

  private watchCall(call: Call): void {
    if (call.done || !steersSearch(call)) return;
    this.journal.of(call.island).mark(call.evaluation, this.journal.position);
    this.calls.add(call);
  }

  private recordCall(call: Call, origin: Origin): void {
    const entry = origin.ms >= COSTLY_MS && callEntry(call, this.journal.term, origin);
    this.calls.delete(call);
    if (entry) this.journal.of(call.island).write(entry);
  }
}
