import type { Costs } from "./dominance.js";

/**
 * A scale puts the objectives on an equal footing. Whatever compares one objective with another does so through a
 * scale, and with no constant of its own in the objectives' units, so that those units never matter.
 */
export interface Scale {
  /** This is the best value of each objective. */
  ideal: number[];
  /** An objective in which all points are alike has the span 0, and plays no part. */
  spans: number[];
}

/** The spans reach from the best to the worst of the points. */
export function rangeOf(points: readonly Costs[]): Scale {
  const [ideal, worst] = [[...points[0]], [...points[0]]];
  for (const point of points) {
    for (let i = 0; i < point.length; i++) {
      if (point[i] < ideal[i]) ideal[i] = point[i];
      else if (point[i] > worst[i]) worst[i] = point[i];
    }
  }
  return { ideal, spans: worst.map((value, i) => Math.min(Number.MAX_VALUE, value - ideal[i])) };
}

/** A span is at most this many times the distance from the best value to the upper quartile. */
const OUTLYING = 3;

/**
 * From three objectives on, a front holds points that are a hair better in some objectives and vastly worse in another,
 * and are hard to dominate. This scale is not stretched by them.
 */
export function scaleOf(points: readonly Costs[]): Scale {
  const { ideal, spans } = rangeOf(points);
  if (ideal.length === 2) return { ideal, spans };
  const values = new Float64Array(points.length);
  const trimmed = spans.map((span, i) => {
    for (let k = 0; k < points.length; k++) values[k] = points[k][i];
    const quartile = values.sort()[Math.ceil(0.75 * (values.length - 1))] - ideal[i];
    return quartile > 0 ? Math.min(span, OUTLYING * quartile) : span;
  });
  return { ideal, spans: trimmed };
}

/** Gives each objective as a share of its span, with 0 for the best value. */
export function sharesOf({ ideal, spans }: Scale, costs: Costs): number[] {
  const shares: number[] = [];
  for (let i = 0; i < costs.length; i++)
    shares.push(spans[i] > 0 ? Math.min(Number.MAX_VALUE, (costs[i] - ideal[i]) / spans[i]) : 0);
  return shares;
}
