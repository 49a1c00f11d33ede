/** A genome's costs are its objectives, each turned so that lower is better. They are finite. */
export type Costs = readonly number[];

/** Says whether `a` is at least as good as `b` in every objective. */
export function covers(a: Costs, b: Costs): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] > b[i]) return false;
  return true;
}

/** In this order, no point is dominated by one that comes after it. */
export function lexically(a: Costs, b: Costs): number {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return a[i] < b[i] ? -1 : 1;
  return 0;
}

export const dominates = (a: Costs, b: Costs): boolean => covers(a, b) && !covers(b, a);

/**
 * Sorts items into fronts: nothing dominates those of the first, only those dominate the ones of the second, and so on.
 * Each front is in lexical order. This is the binary search of Zhang, Tian, Cheng and Jin, "An efficient approach to
 * nondominated sorting for evolutionary multiobjective optimization" (2015).
 */
export function sortIntoFronts<T extends { costs: Costs }>(items: readonly T[]): T[][] {
  const fronts: T[][] = [];
  for (const item of items.toSorted((a, b) => lexically(a.costs, b.costs))) {
    let low = 0;
    for (let high = fronts.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (anyDominates(fronts[middle], item.costs)) low = middle + 1;
      else high = middle;
    }
    if (low === fronts.length) fronts.push([item]);
    else fronts[low].push(item);
  }
  return fronts;
}

/** The front comes lexically before the point. With two objectives, its last member is then the only one to ask. */
function anyDominates(front: readonly { costs: Costs }[], costs: Costs): boolean {
  const first = costs.length === 2 ? front.length - 1 : 0;
  for (let i = front.length - 1; i >= first; i--) if (dominates(front[i].costs, costs)) return true;
  return false;
}

/** Gives the points that no other dominates, once each, in lexical order. */
export function nonDominated(points: readonly Costs[]): Costs[] {
  const kept: Costs[] = [];
  for (const point of points.toSorted(lexically)) {
    const rivals = point.length === 2 ? kept.slice(-1) : kept;
    if (rivals.findLastIndex((rival) => covers(rival, point)) < 0) kept.push(point);
  }
  return kept;
}
