import { fingerprint, sameGenes } from "../population/population.js";
import type { Plan } from "../problem/plan.js";
import { Batch } from "./batch.js";
import type { Evaluation } from "./evaluation.js";
import type { RequestHandler } from "./handler.js";
import { findKnown } from "./known.js";
import type { Request } from "./request.js";

/** The cache has two halves of about this size. When the newer is full, the older is dropped. */
const HALF_BYTES = 32 * 2 ** 20;
const ENTRY_BYTES = 300;

interface Place {
  batch: Batch;
  index: number;
}

interface Entry {
  genes: Float64Array;
  /** The evaluation has the id of whoever asked first, and is undefined until it has come. */
  evaluation: Evaluation | undefined;
  /** While the genome is being scored, these places wait for it. It is being scored for the first of them. */
  waiting: Place[] | undefined;
  /** Genomes with the same fingerprint form a list. */
  next: Entry | undefined;
}

/** A warm start is answered by the cache, which then remembers nothing else unless `cache` is on. */
export const usesCache = ({ settings, warmStart }: Plan): boolean =>
  settings.cache || (warmStart !== undefined && !settings.noisy);

/** Stands before another handler, and asks it only for genomes that are neither known nor being scored. */
export class Cache implements RequestHandler {
  private newer = new Map<number, Entry>();
  private older = new Map<number, Entry>();
  private entries = 0;
  private readonly capacity: number;
  /** Each batch has its genomes that no other batch had asked for in these smaller batches. */
  private misses = new WeakMap<Batch, Batch[]>();
  private readonly unsettled = new Set<Entry>();

  /** `onLearnt` is told of each valid score that was computed. */
  constructor(
    private readonly plan: Plan,
    private readonly inner: RequestHandler,
    private readonly onLearnt: (genes: Float64Array, evaluation: Evaluation) => void = () => {},
  ) {
    this.capacity = Math.ceil(HALF_BYTES / (ENTRY_BYTES + 8 * plan.space.length));
  }

  get full(): boolean {
    return this.inner.full;
  }

  serve(request: Request): void {
    if (!(request instanceof Batch)) this.inner.serve(request);
    else for (const misses of this.misses.get(request) ?? this.lookUp(request)) this.inner.serve(misses);
  }

  abort(): void {
    this.inner.abort();
    this.misses = new WeakMap();
    for (const entry of this.unsettled) entry.waiting = undefined;
    this.unsettled.clear();
  }

  /** Takes in an evaluation that was computed elsewhere, of the genome that starts at `at`. */
  learn(genes: Float64Array, at: number, length: number, evaluation: Evaluation): void {
    const entry = this.entryFor(genes, at, length);
    if (!entry.waiting) entry.evaluation ??= evaluation;
  }

  private lookUp(batch: Batch): Batch[] {
    const { genes, rows, length } = batch;
    const { space, warmStart } = this.plan;
    const wanted: Entry[] = [];
    for (let index = 0; index < batch.end; index++) {
      const known = warmStart && findKnown(space, warmStart, genes, rows[index] * length, batch.idOf(index));
      if (known) {
        batch.enter(known);
        continue;
      }
      const entry = this.entryFor(genes, rows[index] * length, length);
      if (entry.evaluation) {
        batch.enter({ ...entry.evaluation, id: batch.idOf(index) });
        continue;
      }
      if (!entry.waiting) wanted.push(entry);
      entry.waiting ??= [];
      entry.waiting.push({ batch, index });
      this.unsettled.add(entry);
    }
    const misses = [this.ask(batch, wanted)];
    this.misses.set(batch, misses);
    return misses;
  }

  /** Makes the batch that scores these entries, for each of which a place in `batch` is the first to wait. */
  private ask(batch: Batch, entries: Entry[]): Batch {
    const misses = batch.subset(entries.map(({ waiting = [] }) => waiting[0].index));
    misses.onEntry = (index) => this.settle(entries[index], misses.evaluation(index));
    return misses;
  }

  private settle(entry: Entry, evaluation: Evaluation): void {
    const { waiting = [] } = entry;
    entry.evaluation ??= evaluation;
    entry.waiting = undefined;
    this.unsettled.delete(entry);
    for (const { batch, index } of waiting) {
      batch.enter({ ...evaluation, id: batch.idOf(index) });
      if (batch.end < batch.count) this.handOver(batch);
    }
    if (!evaluation.failure && this.plan.settings.cache) this.onLearnt(entry.genes, evaluation);
  }

  /** A batch scores nothing after its fatal failure, so another batch that waits for such a genome takes it over. */
  private handOver(failed: Batch): void {
    for (const entry of this.unsettled) {
      const { waiting = [] } = entry;
      const needed = waiting.filter(({ batch, index }) => batch !== failed || index < failed.end);
      entry.waiting = needed.length > 0 ? needed : undefined;
      if (needed.length === 0) this.unsettled.delete(entry);
      else if (needed[0] !== waiting[0]) this.misses.get(needed[0].batch)?.push(this.ask(needed[0].batch, [entry]));
    }
  }

  private entryFor(genes: Float64Array, at: number, length: number): Entry {
    if (!this.plan.settings.cache) return { genes, evaluation: undefined, waiting: undefined, next: undefined };
    const print = fingerprint(genes, at, length);
    const find = (half: Map<number, Entry>): Entry | undefined => {
      let entry = half.get(print);
      while (entry && !sameGenes(genes, at, entry.genes, 0, length)) entry = entry.next;
      return entry;
    };
    const recent = find(this.newer);
    if (recent) return recent;
    const old = find(this.older);
    if (old?.waiting) return old;
    if (++this.entries > this.capacity) [this.older, this.newer, this.entries] = [this.newer, new Map(), 1];
    const entry: Entry = {
      genes: old?.genes ?? genes.slice(at, at + length),
      evaluation: old?.evaluation,
      waiting: undefined,
      next: this.newer.get(print),
    };
    this.newer.set(print, entry);
    return entry;
  }
}
