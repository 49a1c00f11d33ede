// Limited-memory BFGS on finite differences. Unlike the methods of src/local, it can be saved after any iteration.
import { addTo, dot, largest } from "../../local/algebra.js";
import type { Asking } from "../../request.js";
import { type Arena, clip, distance, isMeasurable, type Spot } from "./arena.js";
import { fillNormal } from "./normal.js";

const FORWARD_PROBE = 1e-8;
const CENTRAL_PROBE = 1e-7;
/** A batch of probes holds at most this many genes, so that a long genome's gradient does not need their square. */
const MOST_GENES_AT_ONCE = 2 ** 20;

/** One descent, from its start to the bottom. */
export interface Newton extends Spot {
  kind: "newton";
  /** How far to step while nothing is known of the curvature. */
  stride: number;
  central: boolean;
  /** The first gradient's size. Slopes are kept in this unit, so that their squares neither overflow nor vanish. */
  unit: number;
  /** The step that led here, and the gradient before it. */
  last: { step: Float64Array; slopes: Float64Array } | null;
  updates: { step: Float64Array; change: Float64Array; product: number }[];
  /** The value before each iteration. */
  history: number[];
}

export function startNewton({ point, value }: Spot, stride: number): Newton {
  return { kind: "newton", point, value, stride, central: false, unit: 0, last: null, updates: [], history: [] };
}

/** One iteration. Says whether the descent is worth going on with. */
export function* stepNewton(run: Newton, arena: Arena): Asking<boolean> {
  if (!isMeasurable(run.value)) return false;
  const { point, value, history } = run;
  const { best, dimension: n } = arena;
  const slopes = yield* gradient(run, arena);
  learn(run, slopes);
  yield* searchLine(run, arena, slopes);
  history.push(value);
  run.last = { step: run.point.map((gene, i) => gene - point[i]), slopes };

  // A descent that is behind the best goes on only while it may still catch up.
  const gap = run.value - best.value;
  const span = 2 + Math.ceil(n / 3);
  if (history.length >= span && history[history.length - span] - run.value < 0.01 * gap) return false;
  if (gap > 0 && best.settled && distance(run.point, best.point) < 1e-3) return false;
  const moved = largest(run.last.step) > (run.central ? 1e-11 : 10 * FORWARD_PROBE);
  if (moved && value - run.value > 1e-14 * Math.abs(value)) return history.length < 40 + 6 * n;
  if (gap > 1e-6 * Math.abs(best.value) && gap > 1e3 * (value - run.value)) return false;
  // Forward differences have gone as far as they can.
  if (!run.central) {
    run.central = true;
    run.last = null;
    return true;
  }
  if (distance(run.point, best.point) < 1e-4 && (yield* isBowl(run, arena))) best.settled = true;
  return false;
}

function* gradient(run: Newton, arena: Arena): Asking<Float64Array> {
  const { point, value, central } = run;
  const n = point.length;
  const slopes = new Float64Array(n);
  const sides = central ? 2 : 1;
  const most = Math.ceil(MOST_GENES_AT_ONCE / n / sides);
  for (let first = 0; first < n; first += most) {
    const count = Math.min(most, n - first);
    const probes = new Float64Array(count * sides * n);
    const at = (row: number): number => row * n + first + Math.floor(row / sides);
    for (let row = 0; row < count * sides; row++) {
      probes.set(point, row * n);
      const gene = probes[at(row)];
      const backwards = central ? row % 2 === 1 : gene + FORWARD_PROBE > 1;
      probes[at(row)] = clip(gene + (backwards ? -1 : 1) * (central ? CENTRAL_PROBE : FORWARD_PROBE));
    }
    const values = yield* arena.score(probes);
    for (let i = 0; i < count; i++) {
      const [a, b] = [i * sides, i * sides + 1];
      const rise = values[a] - (central ? values[b] : value);
      // A gene whose probe fails is held, so that the descent slides along the edge of a failing region.
      if (isMeasurable(rise)) slopes[first + i] = rise / (probes[at(a)] - (central ? probes[at(b)] : point[first + i]));
    }
  }
  run.unit ||= largest(slopes);
  for (let i = 0; i < n; i++) {
    const held = slopes[i] > 0 ? point[i] <= 0 : point[i] >= 1;
    slopes[i] = held || slopes[i] === 0 ? 0 : slopes[i] / run.unit;
  }
  return slopes;
}

function learn({ last, updates }: Newton, slopes: Float64Array): void {
  if (!last) return;
  const change = slopes.map((slope, i) => slope - last.slopes[i]);
  const product = dot(last.step, change);
  // An update without positive curvature could turn the step uphill.
  if (!(product > 1e-10 * Math.sqrt(dot(last.step, last.step) * dot(change, change)))) return;
  if (updates.push({ step: last.step, change, product }) > (slopes.length > 100 ? 20 : 120)) updates.shift();
}

/** The two-loop recursion (Nocedal 1980). */
function directionOf({ updates, stride }: Newton, slopes: Float64Array): Float64Array {
  const direction = slopes.map((slope) => -slope);
  const shares = new Float64Array(updates.length);
  for (let k = updates.length - 1; k >= 0; k--) {
    shares[k] = dot(updates[k].step, direction) / updates[k].product;
    addTo(direction, -shares[k], updates[k].change);
  }
  const newest = updates.at(-1);
  const scale = newest ? newest.product / dot(newest.change, newest.change) : stride / largest(slopes);
  for (let i = 0; i < direction.length; i++) direction[i] *= scale;
  for (let k = 0; k < updates.length; k++) {
    addTo(direction, shares[k] - dot(updates[k].change, direction) / updates[k].product, updates[k].step);
  }
  return direction;
}

/** The inverse Hessian that the descent has learnt, as a lower triangle. */
export function shapeOf(run: Newton): Float64Array {
  const n = run.point.length;
  const cells = new Float64Array((n * (n + 1)) / 2);
  for (let i = 0; i < n; i++) {
    const unit = new Float64Array(n);
    unit[i] = -1;
    cells.set(directionOf(run, unit).subarray(0, i + 1), (i * (i + 1)) / 2);
  }
  return cells;
}

/** Fits parabolas until one agrees with its step: a point on the line costs far less than the next gradient. */
function* searchLine(run: Newton, arena: Arena, slopes: Float64Array): Asking {
  const { point, value } = run;
  const direction = directionOf(run, slopes);
  for (let i = 0; i < direction.length; i++) if (slopes[i] === 0) direction[i] = 0;
  const slope = dot(direction, slopes) * run.unit;
  const length = largest(direction);
  if (!(slope < 0)) return;
  let t = Math.min(1, 0.5 / length);
  for (let tries = 0, gains = 0; tries < 12 && gains < 4 && t * length > 1e-14; tries++) {
    const trial = point.map((gene, i) => clip(gene + t * direction[i]));
    const [found] = yield* arena.score(trial);
    const bend = found - value - slope * t;
    const ratio = bend > 0 ? (-slope * t) / (2 * bend) : Number.POSITIVE_INFINITY;
    if (found < run.value) {
      [run.point, run.value] = [trial, found];
      if (Math.abs(ratio - 1) < 0.2) return;
      gains++;
      t *= Math.min(ratio, 10);
    } else if (gains > 0) return;
    else t *= Math.min(0.5, Math.max(0.1, ratio));
  }
}

/** Whether the value rises with the square of the distance, as it does not at a kink or among fine ripples. */
function* isBowl({ point, value }: Newton, arena: Arena): Asking<boolean> {
  const n = point.length;
  const direction = fillNormal(new Float64Array(n), arena.random);
  const probes = new Float64Array(4 * n);
  for (const [row, reach] of [1e-3, -1e-3, 1e-5, -1e-5].entries()) {
    for (let i = 0; i < n; i++) probes[row * n + i] = point[i] + (point[i] % 1 === 0 ? 0 : reach * direction[i]);
  }
  const [a, b, c, d] = (yield* arena.score(probes)).map((found) => found - value);
  const ratio = (a + b) / (c + d) / 1e4;
  return ratio > 0.5 && ratio < 2 && c > 0 && d > 0;
}
