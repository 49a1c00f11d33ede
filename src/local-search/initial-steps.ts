import type { Steps } from "../evaluation/request.js";
import { type Box, type Point, rounding } from "./box.js";
import type { Objective } from "./objective.js";

/** Each gene is first tried at this distance, in widths of the box. */
const FIRST_STEP = 0.05;

export interface InitialSteps {
  /** Each gene has a first step, downhill where it has such a side. */
  readonly steps: Float64Array;
  /** The lowest point seen is the start itself if no gene could improve on it. */
  readonly best: Point;
  /** The start is on a crease, where a move in several genes may gain though none in one does. */
  readonly creased: boolean;
}

/**
 * Sizes the first steps of a direct search, by trying each gene at ever shorter distances until it gains.
 * A fixed size would spend a whole search on shrinking, when the start is already good or the box is wide.
 */
export function* initialSteps(objective: Objective, box: Box, start: Point): Steps<InitialSteps> {
  const { x, value } = start;
  const steps = box.width.map((width) => FIRST_STEP * width);
  /** Each gene that has not gained keeps the distances tried, the greater rise at each, and the lower side. */
  const misses = Array.from(x, (): { length: number; rise: number; side: number }[] => []);
  let best = start;
  let creased = false;

  for (let open = [...x.keys()]; open.length > 0; ) {
    const points = open.map((i) =>
      [x[i] + steps[i], x[i] - steps[i]].map((gene) => box.moved(x, i, gene)).filter((point) => point[i] !== x[i]),
    );
    const values = points.some((sides) => sides.length > 0) ? yield* objective.values(points.flat()) : [];
    let next = 0;
    open = open.filter((i, k) => {
      const sides = points[k].map((point) => ({ x: point, value: values[next++] }));
      if (sides.length === 0) return false;
      const [low, high = low] = sides.sort((a, b) => a.value - b.value);
      if (low.value < value - rounding(value)) {
        if (low.value < best.value) best = low;
        steps[i] *= Math.sign(low.x[i] - x[i]);
        misses[i] = [];
        return false;
      }
      const rise = high.value - value;
      misses[i].push({ length: steps[i], rise, side: Math.sign(low.x[i] - x[i]) });
      // The parabola through both sides has its least this share of the step away.
      const vertex = (high.value - low.value) / (2 * (rise + (low.value - value)));
      const shorter = steps[i] * (Number.isFinite(vertex) ? Math.min(Math.max(vertex, 1e-3), 0.1) : 0.1);
      if (rise > 4 * rounding(value) && shorter > box.grain(i, x[i])) {
        steps[i] = shorter;
        return true;
      }
      // At a smooth minimum the slope of the sides fades with the distance.
      const [first] = misses[i];
      const last = misses[i].findLast((miss) => miss.rise > 100 * rounding(value)) ?? first;
      const steep = last !== first && last.rise / last.length > (0.01 * first.rise) / first.length;
      creased ||= sides.length === 2 && steep && last.length < 1e-4 * first.length;
      return false;
    });
  }

  // A gene that gained nothing may yet gain with the others. It gets a step that costs about what they gain.
  const gain = value - best.value || Number.POSITIVE_INFINITY;
  for (const [i, tried] of misses.entries()) {
    const miss = tried.findLast(({ rise }) => rise > gain) ?? tried.at(0);
    if (miss === undefined) continue;
    const length = miss.rise > gain ? miss.length * Math.max(1e-3, Math.sqrt(gain / miss.rise)) : miss.length;
    steps[i] = miss.side * length;
  }
  return { steps, best, creased };
}
