// This file joins the islands' fronts into the run's, and picks its balanced member.
import type { Outputs } from "../outputs.js";
import { type ArchiveState, frontSize, type Member } from "../pareto/archive.js";
import { type Costs, lexically, sortIntoFronts } from "../pareto/dominance.js";
import { rangeOf, sharesOf } from "../pareto/scale.js";
import { thinned } from "../pareto/thinning.js";

/**
 * A point of the front is one of the best trade-offs: no other genome of the run is as good in every objective and
 * better in one.
 */
export interface FrontPoint<X = number[], O = Outputs> {
  genes: X;
  outputs: O;
}

export type IslandMember = Member & { island: number };

/**
 * Gives the members that nothing known to any island dominates, thinned to the size of a front, with the best in the first
 * objective first. Of equal ones it keeps the one that was found first, and of those the lowest island's.
 */
export function joinFronts(islands: readonly { island: number; front?: ArchiveState }[]): IslandMember[] {
  const members: IslandMember[] = [];
  for (const { island, front } of islands)
    for (const member of front?.members ?? []) members.push({ island, ...member });
  if (members.length === 0) return [];
  const width = members[0].costs.length;
  const points: { costs: Costs; member?: IslandMember }[] = members
    .sort((a, b) => a.generation - b.generation)
    .map((member) => ({ costs: member.costs, member }));
  // What one island has thinned out may beat the members of another.
  for (const { front: { dropped } = { dropped: [] } } of islands.length > 1 ? islands : [])
    for (let at = 0; at < dropped.length; at += width) points.push({ costs: [...dropped.slice(at, at + width)] });
  const kept = sortIntoFronts(points)[0].filter(
    ({ costs }, k, best) => k === 0 || lexically(costs, best[k - 1].costs) !== 0,
  );
  return thinned(
    kept.map(({ member }) => member).filter((member) => member !== undefined),
    frontSize(width, members[0].genes.length),
  );
}

/**
 * Each objective is scaled from 0 at its best on the front to 1 at its worst. The balanced member is the one whose
 * largest share is least, and of several, the one with the least sum.
 */
export function balanced<T extends { costs: Costs }>(front: readonly T[]): T {
  const scale = rangeOf(front.map(({ costs }) => costs));
  const keys = front.map(({ costs }) => {
    const shares = sharesOf(scale, costs);
    return [Math.max(...shares), shares.reduce((sum, share) => sum + share)];
  });
  return front[keys.reduce((best, key, k) => (lexically(key, keys[best]) < 0 ? k : best), 0)];
}

/** With several objectives, the run's best is this genome. */
export function balancedGenes(islands: Parameters<typeof joinFronts>[0]): Float64Array | undefined {
  const front = joinFronts(islands);
  return front.length > 0 ? balanced(front).genes : undefined;
}

/** Puts together two states of one island's front, for `joinFronts` to sort out. */
export function unitedFronts(a: ArchiveState | undefined, b: ArchiveState | undefined): ArchiveState | undefined {
  return a && b ? { members: [...a.members, ...b.members], dropped: b.dropped } : (a ?? b);
}
