// Fingerprints of recent genomes. Each hashes to a bucket of a few, which forgets the one that was met longest ago.
import { fingerprint } from "../../../population/population.js";

const BUCKET = 8;
/** About this many generations of genomes are remembered. */
const GENERATIONS = 64;
const MOST_REMEMBERED = 2 ** 16;

export function noneSeen(populationSize: number): Float64Array {
  return new Float64Array(Math.min(MOST_REMEMBERED, GENERATIONS * populationSize));
}

/** Remembers the genome, and says whether it was known. */
export function meet(seen: Float64Array, genes: Float64Array): boolean {
  // From 1, since 0 is an empty slot.
  const print = (fingerprint(genes, 0, genes.length) >>> 0) + 1;
  const first = BUCKET * (print % (seen.length / BUCKET));
  let pushed = print;
  for (let slot = first; slot < first + BUCKET; slot++) {
    const held = seen[slot];
    seen[slot] = pushed;
    if (held === print) return true;
    pushed = held;
  }
  return false;
}
