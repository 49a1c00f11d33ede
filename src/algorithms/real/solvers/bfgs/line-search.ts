import { largest } from "../../../../local-search/algebra.js";
import { parabolaMinimum } from "../../../../local-search/quasi-newton.js";
import { clip } from "../../cube.js";
import { FITTED } from "../../fitted.js";
import { type EvaluatedPoint, isInfeasibleValue, type PointSteps } from "../../normalized-problem.js";

export interface LineResult extends EvaluatedPoint {
  /** The point lies this many times the move from the start. It is 0 if nothing lower was found. */
  times: number;
  /** This is true if a bound cut the move short in some gene. */
  clipped: boolean;
  /** This is true if a point along the move broke a constraint. */
  blocked: boolean;
}

/**
 * This looks for a lower point along `move`, over which the slopes predict a fall of `fall`. It prefers a step that is
 * somewhat too long, because one that crosses a kink teaches the descent where the kink is.
 */
export function* searchLine(
  { point, value }: EvaluatedPoint,
  move: Float64Array,
  fall: number,
  patience: number,
): PointSteps<LineResult> {
  let blocked = false;
  let reached = { point, value, times: 0, clipped: false };
  const length = largest(move);
  let times = Math.min(1, 0.5 / length);
  for (let tries = 0, gains = 0; tries < patience && gains < 4 && times * length > 1e-16; tries++) {
    const trial = point.slice();
    let clipped = false;
    for (let i = 0; i < move.length; i++) {
      const gene = point[i] + times * move[i];
      trial[i] = clip(gene);
      clipped ||= trial[i] !== gene;
    }
    const [found] = yield trial;
    blocked ||= isInfeasibleValue(found);
    const bottom = parabolaMinimum(found - value, fall * times);
    if (found < reached.value) {
      reached = { point: trial, value: found, times, clipped };
      if (bottom < 1.5) break;
      gains++;
      times *= Math.min(bottom, FITTED.descent.mostExtension);
    } else if (gains > 0) break;
    else times *= Math.min(0.5, Math.max(0.1, bottom));
  }
  return { ...reached, blocked };
}
