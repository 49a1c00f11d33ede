import { largest } from "../../../../local-search/algebra.js";
import { clip } from "../../cube.js";
import { isInfeasibleValue, type Probing, type Spot } from "../../normalized-problem.js";

export interface Landing extends Spot {
  /** How many times the move was made. It is 0 where nothing lower was found. */
  times: number;
  /** A bound turned the move aside. */
  clipped: boolean;
  /** A longer move broke a constraint. */
  barred: boolean;
}

/**
 * Looks for a lower point along `move`, which covers the first genes and promises to fall by `fall`. It prefers a step
 * that is somewhat too long: one that crosses a kink teaches the descent where the kink is.
 */
export function* searchLine(
  { point, value }: Spot,
  move: Float64Array,
  fall: number,
  patience: number,
): Probing<Landing> {
  let barred = false;
  let landing = { point, value, times: 0, clipped: false };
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
    barred ||= isInfeasibleValue(found);
    const curve = found - value + fall * times;
    // Where the parabola through what is known has its bottom, as a multiple of this step.
    const bottom = curve > 0 ? (fall * times) / (2 * curve) : Number.POSITIVE_INFINITY;
    if (found < landing.value) {
      landing = { point: trial, value: found, times, clipped };
      if (bottom < 1.5) break;
      gains++;
      times *= Math.min(bottom, 2.2);
    } else if (gains > 0) break;
    else times *= Math.min(0.5, Math.max(0.1, bottom));
  }
  return { ...landing, barred };
}
