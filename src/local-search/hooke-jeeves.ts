import type { Steps } from "../evaluation/request.js";
import { Box, type Point, rounding } from "./box.js";
import { initialSteps } from "./initial-steps.js";
import type { LocalMethod, Objective } from "./objective.js";

const SHRINK = 0.25;

/** This method is Hooke and Jeeves's pattern search (1961). An iteration is one exploration of all the genes. */
export const hookeJeeves: LocalMethod = function* (objective, start, value, maxIterations) {
  if (maxIterations < 1) return;
  const box = new Box(objective);
  const { steps, best } = yield* initialSteps(objective, box, { x: start, value });
  if (best.x === start) return;
  let base = best;
  /** The previous base point is kept while moves keep gaining. */
  let previous: Point | undefined;

  for (let iteration = 0; iteration < maxIterations; iteration++) {
    let from = base;
    if (previous !== undefined) {
      const x = box.between(previous.x, base.x, 2);
      from = { x, value: (yield* objective.values([x]))[0] };
    }
    const { point, flat } = yield* explore(objective, box, from, steps);
    if (point.value < base.value - rounding(base.value)) {
      // What rounding or a bound leaves of a move is no pattern, and would be followed at a crawl.
      const moved = point.x.some((gene, i) => Math.abs(gene - base.x[i]) > Math.abs(steps[i]) / 2);
      previous = moved ? base : undefined;
      base = point;
    } else if (previous !== undefined) previous = undefined;
    else if (flat) return;
    else for (let i = 0; i < steps.length; i++) steps[i] *= SHRINK;
  }
};

/** Tries each gene in turn, first on the side that last gained. The outcome is `flat` if no step changed the value. */
function* explore(
  objective: Objective,
  box: Box,
  from: Point,
  steps: Float64Array,
): Steps<{ point: Point; flat: boolean }> {
  let point = from;
  let flat = true;
  for (let i = 0; i < steps.length; i++) {
    if (Math.abs(steps[i]) < box.grain(i, point.x[i])) continue;
    for (const step of [steps[i], -steps[i]]) {
      const x = box.moved(point.x, i, point.x[i] + step);
      if (x[i] === point.x[i]) continue;
      const [value] = yield* objective.values([x]);
      flat &&= Math.abs(value - point.value) <= 4 * rounding(point.value);
      if (value < point.value) {
        point = { x, value };
        steps[i] = step;
        break;
      }
    }
  }
  return { point, flat };
}
