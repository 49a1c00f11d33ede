import { randomGenome } from "../../genome.js";
import type { Scope } from "../../operators/scope.js";
import { FAILED, sameGenes } from "../../population.js";
import type { Move } from "./moves.js";

const MOST_PEAKS = 8;
/** One restart in this many is from a random genome, and the others from near a peak. */
const FRESH_EVERY = 4;

export interface Peak {
  genes: Float64Array;
  merit: number;
}

/** One genome on its way up. */
export interface Climb extends Peak {
  /** Children since the last gain, and the most that any gain has taken. */
  waited: number;
  longestWait: number;
}

export function climbFrom({ genes, merit }: Peak): Climb {
  return { genes: genes.slice(), merit, waited: 0, longestWait: 0 };
}

/** Takes a step that is no worse, since a plateau can only be crossed by walking on it. */
export function advance(climb: Climb, { genes, merit }: Peak): void {
  if (merit < climb.merit) return;
  if (merit > climb.merit) {
    climb.longestWait = Math.max(climb.longestWait, climb.waited);
    climb.waited = 0;
  }
  climb.genes = genes.slice();
  climb.merit = merit;
}

/** It has had time to try most of its neighbours, and far longer than any gain took. */
export function hasStalled({ waited, longestWait }: Climb, { space: { type, length } }: Scope): boolean {
  const neighbours = type === "permutation" ? length * length : (type === "binary" ? 5 : 20) * length;
  return waited > Math.max(neighbours, 3 * longestWait);
}

/** Adds to the best few distinct genomes, which stay in order. */
export function keepPeak(peaks: Peak[], { genes, merit }: Peak): void {
  if (merit === FAILED || peaks.some((peak) => sameGenes(peak.genes, 0, genes, 0, genes.length))) return;
  const place = peaks.findIndex((peak) => peak.merit <= merit);
  peaks.splice(place < 0 ? peaks.length : place, 0, { genes: genes.slice(), merit });
  peaks.length = Math.min(peaks.length, MOST_PEAKS);
}

/** Where the next climb begins. It has no score, so the best of its children takes its place. */
export function restart(peaks: readonly Peak[], restarts: number, kick: Move, scope: Scope): Climb {
  const { space, random } = scope;
  const genes = new Float64Array(space.length);
  if (peaks.length === 0 || restarts % FRESH_EVERY === 0) randomGenome(space, random, genes, 0);
  else {
    genes.set(peaks[0].genes);
    const kicks = 3 + random.below(space.type === "permutation" ? 2 : space.length / 6);
    for (let i = 0; i < kicks; i++) kick(genes, scope, genes);
  }
  return climbFrom({ genes, merit: FAILED });
}
