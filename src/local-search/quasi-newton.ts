// The local methods of this folder and the descent of "auto" (src/algorithms/real/solvers/bfgs/) share these parts.
// Each has a `searchLine` of its own, because they ask for different points. The one here seeks the strong Wolfe
// conditions, and takes gradients on the line. The other takes none, and overshoots on purpose to find kinks. Results
// with a local method are pinned, so the one here cannot change, and it would cost "auto" a gradient for each trial.
import { addTo, dot } from "./algebra.js";

/**
 * Gives the minimum of the parabola through two points on a line, as a multiple of the step between them, or Infinity
 * if it has none. Over that step the value changed by `rise`, and the first slope promised a drop of `fall`.
 */
export function parabolaMinimum(rise: number, fall: number): number {
  const curvature = rise + fall;
  return curvature > 0 ? fall / (2 * curvature) : Number.POSITIVE_INFINITY;
}

/** A BFGS update holds a step s, the change y in the gradient over it, and their inner product, which is positive. */
export interface Update {
  step: Float64Array;
  change: Float64Array;
  product: number;
}

/** The two-loop recursion (Nocedal 1980) gives the quasi-Newton step. The `updates` are in order, the oldest first. */
export function twoLoopStep(updates: readonly Update[], gradient: Float64Array, inner = dot): Float64Array {
  const step = gradient.map((slope) => -slope);
  const alpha = new Float64Array(updates.length);
  for (let k = updates.length - 1; k >= 0; k--) {
    alpha[k] = inner(updates[k].step, step) / updates[k].product;
    addTo(step, -alpha[k], updates[k].change);
  }
  const newest = updates.at(-1);
  const gamma = newest ? newest.product / inner(newest.change, newest.change) : 1;
  for (let i = 0; i < step.length; i++) step[i] *= gamma;
  for (let k = 0; k < updates.length; k++) {
    addTo(step, alpha[k] - inner(updates[k].change, step) / updates[k].product, updates[k].step);
  }
  return step;
}
