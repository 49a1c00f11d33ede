// An island's first batch is a set of points around its start. The first model is fitted to them, and a few of them
// test whether the genes interact and whether the scores are rounded.
import { clip } from "../cube.js";
import { FITTED } from "../fitted.js";
import { axisPoints } from "../model/probes.js";
import { isMeasurable, type NormalizedProblem } from "../normalized-problem.js";
import { canModel } from "../solvers/model.js";
import { WIDE } from "./fitted.js";
import type { Sample } from "./solver.js";

/**
 * The test points are the start, a random point, two that swap genes between those, and two close to the random one.
 */
const TEST_POINTS = 6;
/** The second step is no whole multiple of the first, so that rounded scores do not rise in proportion by chance. */
const STEPS = [1e-9, 2.7e-9];

/** Without a suggestion, the first island starts near the middle of the box, and the others anywhere. */
function startOf(problem: NormalizedProblem): Float64Array {
  const { champion, plan, cube, tracker } = problem;
  const [suggestion] = plan.settings.suggestions;
  if (champion.value < Number.POSITIVE_INFINITY) return champion.point;
  if (suggestion) return cube.locate(Float64Array.from("genes" in suggestion ? suggestion.genes : suggestion), 0);
  const share = tracker.island === 0 ? FITTED.opening.offCentre : 1;
  return problem.randomPoints(1).map((draw, axis) => (axis < cube.ordered ? 0.5 + share * (draw - 0.5) : draw));
}

export function openingSample(problem: NormalizedProblem, width: number): Sample {
  const { dimension: n, cube, champion, plan } = problem;
  const { radius, suggestedRadius } = FITTED.opening;
  const { spread, most } = WIDE.opening;
  const guided = plan.settings.suggestions.length > 0 || isMeasurable(champion.value);
  const stride = guided ? suggestedRadius : radius;
  const start = startOf(problem);
  if (!(champion.value < Number.POSITIVE_INFINITY)) champion.point = start;
  const design =
    !isMeasurable(champion.value) && canModel(problem)
      ? axisPoints(
          start,
          Float64Array.from(cube.widths, (share) => share * stride),
        )
      : [];
  const least = TEST_POINTS + design.length;
  const count = least > width ? width * Math.ceil(least / width) : Math.min(width, Math.max(least, most));
  const points = problem.randomPoints(count).map((draw, at) => {
    const axis = at % n;
    return axis < cube.ordered ? clip(start[axis] + spread * stride * cube.widths[axis] * (draw - 0.5)) : draw;
  });
  points.set(start);
  for (let i = 0; i < n; i++) {
    points[2 * n + i] = points[(i % 2) * n + i];
    points[3 * n + i] = points[(1 - (i % 2)) * n + i];
    const inwards =
      i < cube.reals ? (points[n + i] > 0.5 ? -1 : 1) * cube.widths[i] * (0.5 + problem.random.uniform()) : 0;
    for (const [k, step] of STEPS.entries()) points[(4 + k) * n + i] = points[n + i] + step * inwards;
  }
  for (const [k, point] of design.entries()) points.set(point, (TEST_POINTS + k) * n);
  return { kind: "sample", batch: { points }, stride, shape: null };
}

/** Where genes do not interact, swapping some between two points keeps the sum of their values. */
export const isSeparable = ([a, b, c, d]: number[]): boolean =>
  Math.abs(a - c + (b - d)) < 1e-5 * (Math.abs(a - c) + Math.abs(a - d));

/** Exact scores rise in proportion even to a tiny step. */
export function isRough([, origin, , , near, far]: number[]): boolean {
  const expected = ((near - origin) * STEPS[1]) / STEPS[0];
  return (
    isMeasurable(expected) && isMeasurable(far) && !(Math.abs(far - origin - expected) < 0.03 * Math.abs(far - origin))
  );
}

/** The points that test for rough scores all but coincide with another, and would tell a model nothing. */
export const withoutTwins = <T>(design: T[]): T[] => design.filter((_, row) => row !== 4 && row !== 5);
