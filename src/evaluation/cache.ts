import { copyGenes, emptyPopulation, FAILED, fingerprint, sameGenes } from "../population/population.js";
import type { Plan } from "../problem/plan.js";
import type { RequestHandler } from "./handler.js";
import { Batch, type Request } from "./request.js";

/** The cache has two halves of about this size. When the newer is full, the older is dropped. */
const HALF_BYTES = 32 * 2 ** 20;
const ENTRY_BYTES = 300;

interface Entry {
  genes: Float64Array;
  /** NaN while it is being scored. */
  merit: number;
  failure: { thrown: boolean; cause: string } | undefined;
  /** The places in batches that wait for it. */
  waiting: { batch: Batch; index: number }[] | undefined;
  /** Another genome with the same fingerprint. */
  next: Entry | undefined;
}

/** Stands before another handler, and asks it only for genomes that are neither known nor being scored. */
export class Cache implements RequestHandler {
  private newer = new Map<number, Entry>();
  private older = new Map<number, Entry>();
  private entries = 0;
  private readonly capacity: number;
  /** The genomes of each batch that it is the first to ask for. */
  private misses = new WeakMap<Batch, Batch>();
  private readonly unsettled = new Set<Entry>();

  /** `onLearnt` is told of each valid score that was computed. */
  constructor(
    { space }: Plan,
    private readonly inner: RequestHandler,
    private readonly onLearnt: (genes: Float64Array, merit: number) => void = () => {},
  ) {
    this.capacity = Math.ceil(HALF_BYTES / (ENTRY_BYTES + 8 * space.length));
  }

  get full(): boolean {
    return this.inner.full;
  }

  serve(request: Request): void {
    this.inner.serve(request instanceof Batch ? (this.misses.get(request) ?? this.lookUp(request)) : request);
  }

  abort(): void {
    this.inner.abort();
    this.misses = new WeakMap();
    for (const entry of this.unsettled) entry.waiting = undefined;
    this.unsettled.clear();
  }

  /** Takes in a score that was computed elsewhere. */
  learn(genes: Float64Array, at: number, length: number, merit: number): void {
    const entry = this.entryFor(genes, at, length);
    if (Number.isNaN(entry.merit) && !entry.waiting) entry.merit = merit;
  }

  private lookUp(batch: Batch): Batch {
    const { length } = batch;
    const wanted: Entry[] = [];
    for (let index = 0; index < batch.count; index++) {
      const entry = this.entryFor(batch.population.genes, batch.rows[index] * length, length);
      if (!Number.isNaN(entry.merit)) {
        answer(batch, index, entry);
        continue;
      }
      if (!entry.waiting) wanted.push(entry);
      entry.waiting ??= [];
      entry.waiting.push({ batch, index });
      this.unsettled.add(entry);
    }
    const misses = new Misses(batch, wanted, (entry) => this.settle(entry));
    this.misses.set(batch, misses);
    return misses;
  }

  private settle(entry: Entry): void {
    for (const { batch, index } of entry.waiting ?? []) answer(batch, index, entry);
    entry.waiting = undefined;
    this.unsettled.delete(entry);
    if (!entry.failure) this.onLearnt(entry.genes, entry.merit);
  }

  private entryFor(genes: Float64Array, at: number, length: number): Entry {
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
      merit: old?.merit ?? Number.NaN,
      failure: old?.failure,
      waiting: undefined,
      next: this.newer.get(print),
    };
    this.newer.set(print, entry);
    return entry;
  }
}

function answer(batch: Batch, index: number, { merit, failure }: Entry): void {
  if (failure) batch.fail(index, failure.thrown, () => failure.cause);
  else batch.succeed(index, merit);
}

/** Each of its scores goes to a cache entry as soon as it comes. */
class Misses extends Batch {
  constructor(
    { length, island, firstEvaluation }: Batch,
    private readonly wanted: Entry[],
    private readonly onSettled: (entry: Entry) => void,
  ) {
    super(
      emptyPopulation(wanted.length, length),
      Int32Array.from(wanted.keys()),
      wanted.length,
      length,
      island,
      firstEvaluation,
    );
    for (const [row, { genes }] of wanted.entries()) copyGenes(genes, 0, this.population.genes, row * length, length);
  }

  override succeed(index: number, merit: number): void {
    super.succeed(index, merit);
    this.wanted[index].merit = merit;
    this.onSettled(this.wanted[index]);
  }

  override fail(index: number, thrown: boolean, explain: () => string): void {
    this.wanted[index].failure = { thrown, cause: explain() };
    this.succeed(index, FAILED);
  }

  override abandon(error: Error): void {
    super.abandon(error);
    for (const entry of this.wanted) {
      for (const { batch } of entry.waiting ?? []) batch.abandon(error);
      entry.waiting = undefined;
    }
  }
}
