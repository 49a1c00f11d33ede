// Limited-memory BFGS (Nocedal 1980), for genomes too long for a frame. Slopes are measured along the genes.
import { addTo, dot } from "../../../../local-search/algebra.js";

const MOST_UPDATES = 20;

export interface Memory {
  kind: "memory";
  updates: { step: Float64Array; change: Float64Array; product: number }[];
}

export function remember({ updates }: Memory, step: Float64Array, change: Float64Array): void {
  if (updates.push({ step, change, product: dot(step, change) }) > MOST_UPDATES) updates.shift();
}

/** The quasi-Newton step, by the two-loop recursion. */
export function recall({ updates }: Memory, slopes: Float64Array): Float64Array {
  const step = slopes.map((slope) => -slope);
  const shares = new Float64Array(updates.length);
  for (let k = updates.length - 1; k >= 0; k--) {
    shares[k] = dot(updates[k].step, step) / updates[k].product;
    addTo(step, -shares[k], updates[k].change);
  }
  const newest = updates.at(-1);
  const scale = newest ? newest.product / dot(newest.change, newest.change) : 1;
  for (let i = 0; i < step.length; i++) step[i] *= scale;
  for (let k = 0; k < updates.length; k++) {
    addTo(step, shares[k] - dot(updates[k].change, step) / updates[k].product, updates[k].step);
  }
  return step;
}
