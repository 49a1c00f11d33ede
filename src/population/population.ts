/**
 * Inside the search a score is a merit: higher is always better. A failed score is the lowest merit, so that it
 * ranks last with no special case, and NaN marks an individual that has no score yet.
 */
export const FAILED = Number.NEGATIVE_INFINITY;
export const UNSCORED = Number.NaN;

export type Goal = "maximize" | "minimize";

/** Turns a score into a merit and a merit back into a score, never giving -0. */
export function orient(goal: Goal, value: number): number {
  return goal === "maximize" ? value + 0 : 0 - value;
}

/**
 * A population holds individuals in flat arrays: row `r` has the merit `merits[r]`, and its genes start at `r *
 * length`.
 */
export interface Population {
  genes: Float64Array;
  merits: Float64Array;
}

export function emptyPopulation(size: number, length: number): Population {
  return { genes: new Float64Array(size * length), merits: new Float64Array(size).fill(UNSCORED) };
}

export function copyGenes(from: Float64Array, start: number, to: Float64Array, at: number, count: number): void {
  // A view costs about as much as copying a hundred genes one by one.
  if (count > 100) to.set(from.subarray(start, start + count), at);
  else for (let i = 0; i < count; i++) to[at + i] = from[start + i];
}

export function copyIndividual(from: Population, row: number, to: Population, place: number, length: number): void {
  copyGenes(from.genes, row * length, to.genes, place * length, length);
  to.merits[place] = from.merits[row];
}

export function sameGenes(a: Float64Array, start: number, b: Float64Array, at: number, length: number): boolean {
  let i = 0;
  // The loop compares four genes to a branch, since a converged population is compared in full in every generation.
  for (; i + 3 < length; i += 4) {
    const p = start + i;
    const q = at + i;
    const gap =
      Math.abs(a[p] - b[q]) +
      Math.abs(a[p + 1] - b[q + 1]) +
      Math.abs(a[p + 2] - b[q + 2]) +
      Math.abs(a[p + 3] - b[q + 3]);
    if (gap !== 0) return false;
  }
  for (; i < length; i++) if (a[start + i] !== b[at + i]) return false;
  return true;
}

export function genesAt(genes: Float64Array, start: number, length: number): number[] {
  const list: number[] = [];
  for (let i = 0; i < length; i++) list.push(genes[start + i]);
  return list;
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** Gives a 32-bit hash of a genome. Equal genomes share it; unequal ones seldom do. */
export function fingerprint(genes: Float64Array, start: number, length: number): number {
  let hash = 0;
  for (let i = 0; i < length; i++) {
    double[0] = genes[start + i];
    hash = Math.imul(hash ^ halves[0] ^ halves[1], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}
