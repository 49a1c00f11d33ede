import type { Axis, Layer } from "./page.js";

/** Scores call for a log scale when the largest is this many times the smallest. */
const WIDE_SPAN = 100;

/**
 * Chooses the axis for scores. A log scale needs values of one sign, though zeros are allowed and drawn on the edge.
 */
export function scoreAxis(label: string, layers: readonly Layer[]): Axis {
  let [least, most] = [Number.POSITIVE_INFINITY, 0];
  const signs = new Set<number>();
  for (const value of layers.flatMap(({ y = [], upper = [] }) => [...y, ...upper])) {
    if (!value) continue;
    signs.add(Math.sign(value));
    least = Math.min(least, Math.abs(value));
    most = Math.max(most, Math.abs(value));
  }
  return signs.size === 1 ? { label, log: most >= WIDE_SPAN * least } : { label };
}
