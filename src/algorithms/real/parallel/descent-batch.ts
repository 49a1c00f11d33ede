// A descent's batch holds some multiples of one step, and probes that measure the slopes at the ends of the first ones.
// Its points are made one at a time, so that a long genome's slopes do not need the square of its length in memory.
import { addTo, largest } from "../../../local-search/algebra.js";
import { type EvaluatedPoint, isMeasurable } from "../normalized-problem.js";
import type { Frame } from "../solvers/bfgs/frame.js";
import type { LimitedMemory } from "../solvers/bfgs/memory.js";
import { fold } from "../solvers/cma/cma.js";

export interface DescentBatch extends EvaluatedPoint {
  /** These are the point's real genes before `fold` maps them into the cube, so the descent need not handle bounds. */
  place: Float64Array;
  metric: Frame | LimitedMemory;
  /** The batch tries these multiples of the `move`, and measures the slopes at the first `sloped`. */
  move: Float64Array;
  times: number[];
  sloped: number;
  /** Each of the metric's directions has a probe of this length. The first `mirrored` have one on the other side too. */
  probes: Float64Array;
  mirrored: number;
  /** A probe changes some gene by at least this much. It is 0 while the scores seem exact. */
  roughness: number;
}

export const descentBatchSize = ({ times, sloped, probes, mirrored }: DescentBatch): number =>
  times.length + sloped * (probes.length + mirrored);

/** The steps come first, and then the probes around each in turn. */
export function descentPoint(batch: DescentBatch, row: number): Float64Array {
  const { times, probes, metric, mirrored } = batch;
  const n = probes.length;
  const probe = row - times.length;
  const place = placeAfter(batch, times[probe < 0 ? row : Math.floor(probe / (n + mirrored))]);
  if (probe >= 0) {
    const k = probe % (n + mirrored);
    const length = k < n ? probes[k] : -probes[k - n];
    if (metric.kind === "frame") addTo(place, length, metric.columns[k % n]);
    else place[k % n] += length;
  }
  const point = batch.point.slice();
  for (let i = 0; i < n; i++) point[i] = fold(place[i]);
  return point;
}

function placeAfter({ place, move }: DescentBatch, times: number): Float64Array {
  const moved = place.slice();
  addTo(moved, times, move);
  return moved;
}

/** The end of the step in this `row` becomes the descent's point. */
export function moveTo(batch: DescentBatch, row: number, value: number): void {
  batch.point = descentPoint(batch, row);
  batch.place = placeAfter(batch, batch.times[row]);
  batch.value = value;
}

export function sizeProbes({ probes, metric, roughness }: DescentBatch, length: number): void {
  probes.fill(length);
  for (let j = 0; roughness > 0 && j < probes.length; j++)
    probes[j] = Math.max(length, roughness / (metric.kind === "frame" ? largest(metric.columns[j]) : 1));
}

/** A direction whose probe fails is held still, so that the descent slides along the edge of a failing region. */
export function slopesAt(
  { probes, times, mirrored }: DescentBatch,
  row: number,
  values: number[],
  unit: number,
): Float64Array {
  const n = probes.length;
  const first = times.length + row * (n + mirrored);
  return probes.map((length, j) => {
    const ahead = values[first + j] - values[row];
    const behind = mirrored === n ? values[row] - values[first + n + j] : Number.NaN;
    const rise = !isMeasurable(behind) ? ahead : isMeasurable(ahead) ? (ahead + behind) / 2 : behind;
    return isMeasurable(rise) ? rise / length / unit : 0;
  });
}

/**
 * The `values` are those of a batch with one step, whose first probe is mirrored. Exact scores rise as much to one side
 * as they fall to the other. Rounded ones stay the same for most probes, and jump for the rest.
 */
export function looksRough(values: number[], n: number): boolean {
  const rises = Float64Array.from(values.slice(1, n + 1), (value) => value - values[0]).filter(isMeasurable);
  const most = largest(rises);
  const bend = Math.abs(values[1] + values[n + 1] - 2 * values[0]);
  if (most === 0 || (isMeasurable(bend) && bend > 0.2 * most)) return true;
  return rises.filter((rise) => rise === 0).length > n / 2 && most > 1e-7 * Math.abs(values[0]);
}
