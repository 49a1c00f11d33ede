// An island's first batch is a design around its start. The first model is fitted to it, and it tests for separability.
import { clip } from "../cube.js";
import { axisPoints } from "../model/probes.js";
import { isMeasurable, type NormalizedProblem } from "../normalized-problem.js";
import { canModel } from "../solvers/model.js";
import { WIDE } from "./fitted.js";
import type { Sample } from "./solver.js";

const TEST_POINTS = 4;

/** Without a suggestion, the first island starts near the middle of the box, and the others anywhere. */
function startOf(problem: NormalizedProblem): Float64Array {
  const { champion, plan, cube, tracker } = problem;
  const [suggestion] = plan.settings.suggestions;
  if (champion.value < Number.POSITIVE_INFINITY) return champion.point;
  if (suggestion) return cube.locate(Float64Array.from("genes" in suggestion ? suggestion.genes : suggestion), 0);
  const share = tracker.island === 0 ? WIDE.opening.offCentre : 1;
  return problem.randomPoints(1).map((draw, axis) => (axis < cube.ordered ? 0.5 + share * (draw - 0.5) : draw));
}

export function openingSample(problem: NormalizedProblem, width: number): Sample {
  const { dimension: n, cube, champion, plan } = problem;
  const { radius, suggestedRadius, spread, most } = WIDE.opening;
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
    return axis < cube.ordered
      ? clip(start[axis] + (spread / radius) * stride * cube.widths[axis] * (draw - 0.5))
      : draw;
  });
  points.set(start);
  for (let i = 0; i < n; i++) {
    points[2 * n + i] = points[(i % 2) * n + i];
    points[3 * n + i] = points[(1 - (i % 2)) * n + i];
  }
  for (const [k, point] of design.entries()) points.set(point, (TEST_POINTS + k) * n);
  return { kind: "sample", batch: { points }, stride, shape: null };
}

/** Where genes do not interact, swapping some between two points keeps the sum of their values. */
export const isSeparable = ([a, b, c, d]: number[]): boolean =>
  Math.abs(a - c + (b - d)) < 1e-5 * (Math.abs(a - c) + Math.abs(a - d));
