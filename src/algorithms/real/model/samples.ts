// A model search keeps the scored points that lie nearest to its centre.
import { FITTED } from "../fitted.js";
import { dotAt } from "./matrix.js";
import { movesTo, type Region } from "./region.js";

/** A sample is a point of the unit cube that has a score. */
export interface Sample {
  point: Float64Array;
  /** This is the objective, to be minimised. It is the true one also where a limit is broken. */
  value: number;
  /** The sample exceeds each limit by this much. It meets those where that is at most 0. */
  excesses: Float64Array;
}

/** A model of `n` genes is fitted to at most this many samples. A fit's cost grows with their cube. */
export function capacityFor(n: number): number {
  const { perTerm, most } = FITTED.model.samples;
  return Math.max(2 * n + 10, Math.min(most, Math.round((perTerm * (n + 1) * (n + 2)) / 2) + 4));
}

/** This keeps the `count` items that lie nearest to the centre, in their order, and gives the moves to them. */
export function nearest<Item extends { point: Float64Array }>(
  items: readonly Item[],
  count: number,
  region: Region,
  centre: Float64Array,
): { kept: Item[]; moves: Float64Array } {
  const n = centre.length;
  const all = movesTo(
    region,
    centre,
    items.map(({ point }) => point),
  );
  if (items.length <= count) return { kept: [...items], moves: all };
  const squares = new Float64Array(items.length);
  for (let k = 0; k < items.length; k++) squares[k] = dotAt(all, k * n, all, k * n, n);
  const farthest = squares.slice().sort()[count - 1];
  let ties = count;
  for (const square of squares) if (square < farthest) ties--;
  const kept: Item[] = [];
  for (let k = 0; k < items.length; k++) {
    if (!(squares[k] < farthest || (squares[k] === farthest && ties-- > 0))) continue;
    all.copyWithin(kept.length * n, k * n, (k + 1) * n);
    kept.push(items[k]);
  }
  return { kept, moves: all.subarray(0, kept.length * n) };
}

/** This gives how far one output of each sample lies above that of the centre. */
export function risesOf(samples: readonly Sample[], centre: Sample, output: (sample: Sample) => number): Float64Array {
  const rises = new Float64Array(samples.length);
  for (let k = 0; k < samples.length; k++) rises[k] = output(samples[k]) - output(centre);
  return rises;
}
