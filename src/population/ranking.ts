import { FAILED, fingerprint, type Population, sameGenes } from "./population.js";

const FREE = -1;

/** Finds the best few individuals without sorting the rest. Each answer is valid until the next question. */
export class Ranking {
  /** The last question found these rows, the best first. */
  readonly rows: Int32Array;
  private readonly heap: Int32Array;
  private heapSize = 0;
  /** The rows that were found are also in this open-addressed hash set, by fingerprint. */
  private readonly taken: Int32Array;

  constructor(
    size: number,
    private readonly length: number,
  ) {
    this.rows = new Int32Array(size);
    this.heap = new Int32Array(size);
    this.taken = new Int32Array(slotsFor(size));
  }

  /** Fills `rows` with up to `count` of the best valid individuals, and says how many there are. */
  best({ merits }: Population, count: number): number {
    this.heapSize = 0;
    for (let row = 0; row < merits.length; row++) if (merits[row] > FAILED) this.heap[this.heapSize++] = row;
    this.heapify(merits);
    let found = 0;
    while (found < count && this.heapSize > 0) this.rows[found++] = this.pop(merits);
    return found;
  }

  /** Works as `best` does, but with no genome twice. Rows that have the `soleMerit` are known to be all the same. */
  bestDistinct({ genes, merits }: Population, count: number, soleMerit?: number): number {
    const { length, heap, rows } = this;
    let top = 0;
    let best = merits[0];
    for (let row = 1; row < merits.length; row++) {
      if (!(merits[row] > best)) continue;
      top = row;
      best = merits[row];
    }
    if (count === 0 || best === FAILED) return 0;
    rows[0] = top;
    if (count === 1) return 1;

    // A converged population is mostly copies of its best, so those are kept out of the heap.
    let candidates = 0;
    const mayTie = best !== soleMerit;
    for (let row = 0; row < merits.length; row++) {
      const merit = merits[row];
      heap[candidates] = row;
      // A branch here would be mispredicted about as often as a child is a copy.
      candidates += +(merit !== best) & +(merit !== FAILED);
      if (mayTie && merit === best && !sameGenes(genes, row * length, genes, top * length, length)) candidates++;
    }
    this.heapSize = candidates;
    this.heapify(merits);

    const slots = slotsFor(count);
    for (let slot = 0; slot < slots; slot++) this.taken[slot] = FREE;
    this.take(genes, top, slots - 1);
    let found = 1;
    while (found < count && this.heapSize > 0) {
      const row = this.pop(merits);
      const last = rows[found - 1];
      // Copies leave the heap together, and comparing is quicker than hashing.
      if (merits[row] === merits[last] && sameGenes(genes, row * length, genes, last * length, length)) continue;
      if (this.take(genes, row, slots - 1)) rows[found++] = row;
    }
    return found;
  }

  /** Adds the row to the set, unless its genome is already there. */
  private take(genes: Float64Array, row: number, mask: number): boolean {
    const { length, taken } = this;
    let slot = fingerprint(genes, row * length, length) & mask;
    for (; taken[slot] !== FREE; slot = (slot + 1) & mask) {
      if (sameGenes(genes, row * length, genes, taken[slot] * length, length)) return false;
    }
    taken[slot] = row;
    return true;
  }

  private heapify(merits: Float64Array): void {
    for (let place = (this.heapSize >> 1) - 1; place >= 0; place--) this.sink(merits, place, this.heap[place]);
  }

  private pop(merits: Float64Array): number {
    const top = this.heap[0];
    this.sink(merits, 0, this.heap[--this.heapSize]);
    return top;
  }

  private sink(merits: Float64Array, from: number, row: number): void {
    const { heap, heapSize } = this;
    const merit = merits[row];
    let place = from;
    for (let child = 2 * place + 1; child < heapSize; child = 2 * place + 1) {
      if (child + 1 < heapSize) child += +(merits[heap[child + 1]] > merits[heap[child]]);
      if (merits[heap[child]] <= merit) break;
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = row;
  }
}

/** Gives a power of two that leaves the set at most half full. */
function slotsFor(count: number): number {
  return 1 << (33 - Math.clz32(count));
}
