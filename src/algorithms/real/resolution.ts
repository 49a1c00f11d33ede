// A simulator reads its genes to a few digits, prints a few of the score, and adds its solver's jitter. A difference of
// two scores then means something only over a long enough step. This file measures how long that is.
import { clip } from "./cube.js";
import { fillNormal } from "./normal.js";
import { isMeasurable, type NormalizedProblem, type PointSteps } from "./normalized-problem.js";

/** Scores that resolve a step of this length, in widths, are as good as exact. */
export const EXACT = 1e-9;
/** Rougher scores are tried with these steps, and are given the last one if they resolve none. */
export const ROUGH = [1e-7, 1e-6, 1e-5, 1e-4, 1e-3];
/** The second step is no whole multiple of the first, so that rounded scores do not rise in proportion by chance. */
const FURTHER = 2.7;
/** The slope vanishes at an optimum, so the measurement is taken this far from the champion. */
const ASIDE = 0.01;

/**
 * This gives the first of the `lengths` over which the scores rise in proportion to the step, or Infinity. It gives the
 * first of them too where nothing can be measured.
 */
export function* shortestResolved(lengths: readonly number[], problem: NormalizedProblem): PointSteps<number> {
  const { champion, cube, random, dimension } = problem;
  const direction = fillNormal(new Float64Array(cube.reals), random);
  const steps = [0, ...lengths.flatMap((length) => [length, FURTHER * length])];
  const points = problem.copies(champion.point, steps.length);
  for (const [i, draw] of direction.entries()) {
    const start = champion.point[i];
    const inwards = start < 3 * ASIDE ? Math.abs(draw) : start > 1 - 3 * ASIDE ? -Math.abs(draw) : draw;
    for (const [row, step] of steps.entries())
      points[row * dimension + i] = clip(start + (ASIDE + step) * inwards * cube.widths[i]);
  }
  const [origin, ...values] = yield points;
  if (!isMeasurable(origin)) return lengths[0];
  const resolved = lengths.find((_, k) => {
    const [near, far] = [values[2 * k] - origin, values[2 * k + 1] - origin];
    return Math.abs(far - FURTHER * near) < 0.03 * Math.abs(far);
  });
  return resolved ?? Number.POSITIVE_INFINITY;
}

/** This finds out whether the scores are rough, and how rough, unless that is known or does not matter. */
export function* measureResolution(problem: NormalizedProblem): PointSteps {
  const { findings, cube, plan } = problem;
  if (findings.resolution > 0 || cube.reals === 0 || plan.limits.length > 0) return;
  if ((yield* shortestResolved([EXACT], problem)) === EXACT) return;
  findings.resolution = Math.min(Math.max(...ROUGH), yield* shortestResolved(ROUGH, problem));
}
