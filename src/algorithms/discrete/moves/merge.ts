// This file joins the changes of several children that each beat their parent, so that a batch keeps all its gains.
import type { Neighbourhood } from "./neighbourhood.js";

/** This function joins the changes of one winner to the genome so far, or gives nothing if they clash. */
type Join = (merged: Float64Array, winner: Float64Array) => Float64Array | undefined;

type Merge = Neighbourhood["merge"];

/** This gives a neighbourhood its three ways of merging, from one. */
export function merging(merge: Merge): Pick<Neighbourhood, "merge" | "mergeAll" | "carryOver"> {
  return {
    merge,
    mergeAll: (parent, winners) => merge(parent, winners).at(-1),
    carryOver: (parent, child, target) => merge(parent, [target, child]).at(0),
  };
}

/** This gives the parent with the changes of the best 2, 3, 5, 9 and so on of the winners that fit together. */
function stages(parent: Float64Array, winners: readonly Float64Array[], join: Join): Float64Array[] {
  const found: Float64Array[] = [];
  let merged = parent;
  let joined = 0;
  let staged = 1;
  for (const winner of winners) {
    const next = join(merged, winner);
    if (!next) continue;
    merged = next;
    if (++joined < 2 * staged - 1 || joined === 1) continue;
    found.push(merged);
    staged = joined;
  }
  if (joined > staged) found.push(merged);
  return found;
}

/**
 * This merges gene by gene. A change that overlaps an earlier one is left out, which also keeps a permutation valid.
 */
export function mergeGains(parent: Float64Array, winners: readonly Float64Array[]): Float64Array[] {
  return stages(parent, winners, (merged, winner) => {
    const next = merged.slice();
    for (let gene = 0; gene < parent.length; gene++) {
      if (winner[gene] === parent[gene]) continue;
      if (merged[gene] !== parent[gene]) return undefined;
      next[gene] = winner[gene];
    }
    return next;
  });
}

/** This lists each item's two neighbours on the ring. */
function ringOf(x: Float64Array): Int32Array {
  const ring = new Int32Array(2 * x.length);
  for (let i = 0, before = x[x.length - 1]; i < x.length; before = x[i++]) {
    ring[2 * x[i]] = before;
    ring[2 * before + 1] = x[i];
  }
  return ring;
}

/** This gives the order in which the ring is walked, if it is one ring. */
function walk(ring: Int32Array, first: number): Float64Array | undefined {
  const x = new Float64Array(ring.length / 2);
  for (let i = 0, item = first, before = ring[2 * first]; i < x.length; i++) {
    if (i > 0 && item === first) return undefined;
    x[i] = item;
    item = ring[2 * item + +(ring[2 * item] === before)];
    before = x[i];
  }
  return x;
}

/** This merges by which items are neighbours, so that even inversions that overlap can be joined. */
export function mergeTours(parent: Float64Array, winners: readonly Float64Array[]): Float64Array[] {
  const before = ringOf(parent);
  const lacks = (ring: Int32Array, slot: number, item: number): boolean =>
    ring[slot] !== item && ring[slot ^ 1] !== item;
  return stages(parent, winners, (merged, winner) => {
    const [ring, after] = [ringOf(merged), ringOf(winner)];
    for (let slot = 0; slot < ring.length; slot++) {
      if (!lacks(after, slot, before[slot])) continue;
      if (lacks(ring, slot, before[slot])) return undefined;
      ring[ring[slot] === before[slot] ? slot : slot ^ 1] = -1;
    }
    for (let slot = 0; slot < ring.length; slot++) {
      if (!lacks(before, slot, after[slot])) continue;
      if (!lacks(ring, slot, after[slot])) return undefined;
      ring[ring[slot] === -1 ? slot : slot ^ 1] = after[slot];
    }
    return walk(ring, merged[0]);
  });
}
