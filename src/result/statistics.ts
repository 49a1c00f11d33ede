import { FAILED, type Goal, orient } from "../population/population.js";

/** Statistics sum up a generation's valid scores, as the fitness returned them. All are null where there is none. */
export interface Statistics {
  best: number | null;
  mean: number | null;
  median: number | null;
  /** `q1` and `q3` are the lower and the upper quartile. */
  q1: number | null;
  q3: number | null;
  worst: number | null;
}

/** `scratch` must be as long as `merits`. Only the merits above `floor` are scores. */
export function summarise(merits: Float64Array, goal: Goal, scratch: Float64Array, floor = FAILED): Statistics {
  let count = 0;
  let mean = 0;
  let best = FAILED;
  let worst = Number.POSITIVE_INFINITY;
  for (let row = 0; row < merits.length; row++) {
    const merit = merits[row];
    if (!(merit > floor)) continue;
    scratch[count++] = merit;
    if (merit > best) best = merit;
    if (merit < worst) worst = merit;
  }
  if (count === 0) return { best: null, mean: null, median: null, q1: null, q3: null, worst: null };
  // Dividing first keeps huge scores from overflowing the sum.
  for (let i = 0; i < count; i++) mean += scratch[i] / count;

  // Each quantile leaves the values parted around it, so that the next one has fewer to look at.
  const median = quantile(scratch, 0, count, (count - 1) / 2);
  const middle = (count - 1) >> 1;
  const low = quantile(scratch, 0, count < 6 ? count : middle + 1, (count - 1) / 4);
  const high = quantile(scratch, count < 6 ? 0 : middle, count, (3 * (count - 1)) / 4);
  const maximizing = goal === "maximize";
  return {
    best: orient(goal, best),
    mean: orient(goal, Math.min(best, Math.max(worst, mean))),
    median: orient(goal, median),
    q1: orient(goal, maximizing ? low : high),
    q3: orient(goal, maximizing ? high : low),
    worst: orient(goal, worst),
  };
}

/** Gives the value at the sorted `position`, between two neighbours where that is not whole. */
function quantile(values: Float64Array, start: number, end: number, position: number): number {
  const rank = Math.floor(position);
  select(values, start, end - 1, rank);
  const below = values[rank];
  if (rank === position) return below;
  let above = values[rank + 1];
  for (let i = rank + 2; i < end; i++) if (values[i] < above) above = values[i];
  const share = position - rank;
  const gap = above - below;
  // A weighted sum can round to outside its two values, so it serves only where their gap overflows.
  return Number.isFinite(gap) ? below + share * gap : below * (1 - share) + above * share;
}

/** Puts the value of that rank in its place by quickselect, with none larger before it and none smaller after. */
function select(values: Float64Array, first: number, last: number, rank: number): void {
  let [left, right] = [first, last];
  while (left < right) {
    const pivot = values[rank];
    let [i, j] = [left, right];
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const value = values[i];
      values[i++] = values[j];
      values[j--] = value;
    }
    if (j < rank) left = i;
    if (rank < i) right = j;
  }
}
