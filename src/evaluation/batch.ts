import { copyGenes, genesAt, UNSCORED } from "../population/population.js";
import type { Evaluation } from "./evaluation.js";

/** The genomes lie in a flat array, where the one at `index` starts at `rows[index] * length`. */
export interface Genomes {
  genes: Float64Array;
  rows: Int32Array;
  count: number;
  length: number;
}

export function firstRows(count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

/**
 * A batch holds genomes that a search wants scored, and their evaluations as they come in. Each comes through `enter`,
 * where the first for a genome stands, or through its fast path `enterMerit`. Their order leaves no mark.
 */
export class Batch implements Genomes {
  readonly genes: Float64Array;
  readonly rows: Int32Array;
  readonly count: number;
  readonly length: number;
  /** The merit at an index is UNSCORED until it is entered. */
  readonly merits: number[];
  /** A handler has begun to score this many genomes, from the first on. */
  started = 0;
  entered = 0;
  /** No genome from this index on is needed. It is below `count` once there is a fatal failure, at this index. */
  end: number;
  onEntry: ((index: number) => void) | undefined = undefined;
  onDone: (() => void) | undefined = undefined;
  /** A screen sees each failure first, and returns true to keep it out, because it may be its node's fault. */
  screen: ((evaluation: Evaluation, index: number) => boolean) | undefined = undefined;
  /** An evaluation that is only a number gets no record here, so that a cheap fitness allocates nothing. */
  private records: Map<number, Evaluation> | undefined = undefined;

  /** `ids` is the first of consecutive ids, or all of them in rising order. */
  constructor(
    { genes, rows, count, length }: Genomes,
    readonly island: number,
    private readonly ids: number | readonly number[],
    /** The genomes were proposed in this generation, counted from 1. It is 0 where that is not known. */
    readonly generation = 0,
  ) {
    this.genes = genes;
    this.rows = rows;
    this.count = count;
    this.length = length;
    this.end = count;
    this.merits = new Array<number>(count).fill(UNSCORED);
  }

  /** A fatal failure waits for the genomes before it, since one of them may be fatal too and comes first. */
  get done(): boolean {
    if (this.end === this.count) return this.entered === this.count;
    for (let index = 0; index < this.end; index++) if (!this.has(index)) return false;
    return true;
  }

  /** Gives the evaluations that have a failure or outputs, by index, in no order. */
  get details(): ReadonlyMap<number, Evaluation> | undefined {
    return this.records;
  }

  idOf(index: number): number {
    return typeof this.ids === "number" ? this.ids + index : this.ids[index];
  }

  has(index: number): boolean {
    return !Number.isNaN(this.merits[index]);
  }

  genome(index: number): number[] {
    return genesAt(this.genes, this.rows[index] * this.length, this.length);
  }

  /** Copies the genomes from `start` to `end - 1`, end to end. */
  copyGenomes(start: number, end: number): Float64Array {
    const { genes, rows, length } = this;
    const copy = new Float64Array((end - start) * length);
    for (let i = start; i < end; i++) copyGenes(genes, rows[i] * length, copy, (i - start) * length, length);
    return copy;
  }

  evaluation(index: number): Evaluation {
    return this.records?.get(index) ?? { id: this.idOf(index), merit: this.merits[index] };
  }

  /** An evaluation with an id that is not in the batch is dropped. */
  enter(evaluation: Evaluation): void {
    const index = this.indexOf(evaluation.id);
    if (index < 0 || this.has(index) || (evaluation.failure && this.screen?.(evaluation, index))) return;
    if (evaluation.failure || evaluation.outputs) {
      this.records ??= new Map();
      this.records.set(index, evaluation);
      if (evaluation.failure?.kind === "fatal") this.end = Math.min(this.end, index);
    }
    this.enterMerit(index, evaluation.merit);
  }

  /** Enters a valid score at an index that has none yet. It is the fast path of `enter`, and checks nothing. */
  enterMerit(index: number, merit: number): void {
    this.merits[index] = merit;
    this.entered++;
    this.onEntry?.(index);
    if (this.onDone && this.done) this.onDone();
  }

  /**
   * Makes a batch of the genomes at these rising indices, with the same ids. The caller must copy its evaluations back.
   */
  subset(indices: readonly number[]): Batch {
    const { genes, length, island } = this;
    const rows = Int32Array.from(indices, (index) => this.rows[index]);
    const ids = indices.map((index) => this.idOf(index));
    return new Batch({ genes, rows, count: rows.length, length }, island, ids, this.generation);
  }

  private indexOf(id: number): number {
    const { ids, count } = this;
    if (typeof ids === "number") return id - ids < count ? id - ids : -1;
    let [low, high] = [0, count];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ids[middle] < id) low = middle + 1;
      else high = middle;
    }
    return ids[low] === id ? low : -1;
  }
}
