import { lexicalOrder } from "./order.js";
import { Grid, mayCover } from "./signature.js";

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

export function dominates(a: Costs, b: Costs): boolean {
  let better = false;
  for (let i = 0; i < a.length; i++) {
    if (a[i] > b[i]) return false;
    if (a[i] < b[i]) better = true;
  }
  return better;
}

/** Gives the items' costs end to end. */
export function cellsOf(items: readonly { costs: Costs }[]): number[] {
  const cells: number[] = [];
  for (const { costs } of items) for (let i = 0; i < costs.length; i++) cells.push(costs[i]);
  return cells;
}

/**
 * Sorts items into fronts: nothing dominates those of the first, only those dominate the ones of the second, and so on.
 * Each front is in lexical order. This is the binary search of Zhang, Tian, Cheng and Jin, "An efficient approach to
 * nondominated sorting for evolutionary multiobjective optimization" (2015).
 */
export function sortIntoFronts<T extends { costs: Costs }>(items: readonly T[]): T[][] {
  if (items.length === 0) return [];
  const width = items[0].costs.length;
  const cells = cellsOf(items);
  const grid = width > 2 ? new Grid(cells, items.length, width) : undefined;
  const fronts: T[][] = [];
  const signatures: number[][] = [];
  for (const index of lexicalOrder(cells, width)) {
    const item = items[index];
    const signature = grid ? grid.signatureOf(cells, index * width) : 0;
    let low = 0;
    for (let high = fronts.length; low < high; ) {
      const middle = (low + high) >> 1;
      const front = fronts[middle];
      // The front comes lexically before the item. With two objectives, its last member is then the only one to ask.
      const beaten = grid
        ? anyDominates(front, signatures[middle], item.costs, signature, grid.guards)
        : dominates(front[front.length - 1].costs, item.costs);
      if (beaten) low = middle + 1;
      else high = middle;
    }
    if (low === fronts.length) {
      fronts.push([item]);
      signatures.push([signature]);
    } else {
      fronts[low].push(item);
      if (grid) signatures[low].push(signature);
    }
  }
  return fronts;
}

function anyDominates(
  front: readonly { costs: Costs }[],
  signatures: readonly number[],
  costs: Costs,
  signature: number,
  guards: number,
): boolean {
  for (let k = signatures.length - 1; k >= 0; k--)
    if (mayCover(signatures[k], signature, guards) && dominates(front[k].costs, costs)) return true;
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
