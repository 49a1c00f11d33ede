// A quasi-Newton descent on finite differences, in the real genes. Unlike the methods of src/local, it can be saved
// after any iteration.
import { dot, largest } from "../../../../local-search/algebra.js";
import { clip, distance } from "../../cube.js";
import { fillNormal } from "../../normal.js";
import { type Arena, isMeasurable, type Probing, type Spot } from "../../normalized-problem.js";
import { identity, MOST_GENES_IN_FULL, shapedLike } from "../covariance.js";
import { bend, combine, type Frame, frameFrom, pinToBounds, shapeOf, stretch } from "./frame.js";
import { searchLine } from "./line.js";
import { type Memory, recall, remember } from "./memory.js";

/** In widths, while nothing is known of the curvature. */
const FIRST_PROBE = 1e-8;
/** A stuck descent tries again with probes this many times as long, in case the scores are rounded. */
const BLUR = 300;
const MOST_BLUR = BLUR ** 2;
const MOST_NUDGES = 2;
const MOST_BARRED = 3;
/** A batch of probes holds at most this many genes, so that a long genome's gradient does not need their square. */
const MOST_GENES_AT_ONCE = 2 ** 20;

/** One descent, from its start to the bottom. */
export interface Descent extends Spot {
  kind: "descent";
  metric: Frame | Memory;
  /** The length of the next step until the metric has a scale, and from then on of the last one. */
  stride: number;
  /** The size of the first slopes, or 0 before them. Values are in this unit, so that no square overflows. */
  unit: number;
  /** The length of a probe in the metric's directions, and what being stuck has multiplied that by. */
  probe: number;
  blur: number;
  /** The step that led here and the slopes before it, unless there is nothing to learn from them. */
  last: { step: Float64Array; slopes: Float64Array } | null;
  iteration: number;
  /** When it was last stuck, and how often it has been nudged. */
  stuckAt: number;
  nudges: number;
  /** The length of the latest steps: it follows a long one at once, and short ones slowly. */
  pace: number;
  /** How many of the latest steps in a row a constraint has cut short. */
  barred: number;
  /** The value before each of the latest iterations. */
  history: number[];
}

/** With a `shape` it begins as if it had learnt that. */
export function startDescent(
  { point, value }: Spot,
  stride: number,
  arena: Arena,
  shape: Float64Array | null,
): Descent {
  const n = arena.cube.reals;
  const metric: Frame | Memory =
    n > MOST_GENES_IN_FULL ? { kind: "memory", updates: [] } : frameFrom(shape ? shapedLike(shape, n) : identity(n), n);
  const fresh = {
    unit: 0,
    probe: FIRST_PROBE,
    blur: 1,
    last: null,
    iteration: 0,
    stuckAt: 0,
    pace: 0,
    nudges: 0,
    barred: 0,
    history: [],
  };
  return { kind: "descent", point, value, metric, stride, ...fresh };
}

/** One iteration. Says whether the descent is worth going on with. */
export function* stepDescent(run: Descent, arena: Arena): Probing<boolean> {
  if (!isMeasurable(run.value) || arena.cube.reals === 0) return false;
  const { value, history } = run;
  const { best } = arena;
  // Only a descent that leads, or all but does, is worth a long line search.
  const leading = value - best.value <= 1e-3 * (history.length > 0 ? history[0] - value : 0);
  yield* move(run, yield* measure(run, arena), leading ? 16 : 6);
  run.iteration++;
  // It would only creep up to the constraint. The searches that go by ranks can follow one.
  if (run.barred >= MOST_BARRED) return false;

  // A descent that is behind the best goes on only while it may still catch up.
  const [gain, gap] = [value - run.value, run.value - best.value];
  const span = Math.ceil(1.2 + 0.32 * arena.cube.reals);
  if (history.push(value) > span) history.shift();
  if (history.length === span && history[0] - run.value < 0.009 * gap) return false;
  if (gap > 0 && best.settled && distance(run.point, best.point) < 1e-3) return false;
  if (gain > 1e-14 * Math.abs(value) && run.stride > 1e-15) return true;
  return distance(run.point, best.point) <= 1e-4 && (yield* unstick(run, arena));
}

/** For a descent that has come to a halt at the best. Says whether that may not be the bottom yet. */
function* unstick(run: Descent, arena: Arena): Probing<boolean> {
  const { metric } = run;
  const { best } = arena;
  const n = arena.cube.reals;
  if (run.blur === 1 && metric.kind === "frame" && run.iteration > n / 2) best.shape = shapeOf(metric);
  if (run.blur === 1 && (yield* isBowl(run, arena))) best.settled = true;
  if (best.settled) return false;
  const cameFar = metric.kind === "frame" && run.iteration > run.stuckAt + 1.6 * n;
  if (cameFar && run.nudges++ < MOST_NUDGES) yield* nudge(run, arena);
  else run.blur *= BLUR;
  run.stuckAt = run.iteration;
  return run.blur <= MOST_BLUR;
}

/** On a kink the probes measure both sides at once. A little way off, though higher, the slopes are true again. */
function* nudge(run: Descent, arena: Arena): Probing {
  const n = arena.cube.reals;
  const move = fillNormal(new Float64Array(n), arena.random);
  const stride = 0.9 * run.pace;
  const point = run.point.map((gene, i) => (i < n && gene % 1 !== 0 ? clip(gene + 0.58 * stride * move[i]) : gene));
  const [value] = yield point;
  const { iteration, nudges } = run;
  if (!isMeasurable(value)) return;
  const probe = Math.min(FIRST_PROBE, 1e-4 * stride);
  Object.assign(run, startDescent({ point, value }, stride, arena, null), { iteration, nudges, probe });
}

/** The slope along each of the metric's directions. One that is 0 holds its direction still. */
function* measure(run: Descent, arena: Arena): Probing<Float64Array> {
  const { point, value, metric } = run;
  const [n, size] = [arena.cube.reals, point.length];
  if (metric.kind === "frame" && pinToBounds(metric, point)) run.last = null;
  const slopes = new Float64Array(n);
  const most = Math.ceil(MOST_GENES_AT_ONCE / size);
  for (let first = 0; first < n; first += most) {
    const count = Math.min(most, n - first);
    const probes = arena.copies(point, count);
    const lengths: number[] = [];
    for (let row = 0; row < count; row++) lengths.push(aim(run, first + row, probes, row * size));
    const values = yield probes;
    for (let row = 0; row < count; row++) {
      const j = first + row;
      const rise = values[row] - value;
      const onBound = metric.kind === "frame" ? metric.pins[j] >= 0 : point[j] === 0 || point[j] === 1;
      // A direction whose probe fails is held too, so that the descent slides along the edge of a failing region.
      if (isMeasurable(rise) && !(onBound && rise > 0)) slopes[j] = rise / lengths[row];
    }
  }
  return slopes;
}

/** Moves the point that starts at `at` a little along direction `j`, and says how far. */
function aim({ metric, probe, blur }: Descent, j: number, probes: Float64Array, at: number): number {
  if (metric.kind === "memory") {
    const length = FIRST_PROBE * blur * (probes[at + j] > 0.5 ? -1 : 1);
    probes[at + j] += length;
    return length;
  }
  const column = metric.columns[j];
  for (let i = 0; i < column.length; i++) probes[at + i] += probe * blur * column[i];
  return probe * blur;
}

/** Learns from the slopes, and steps down them. */
function* move(run: Descent, slopes: Float64Array, patience: number): Probing {
  const { metric, value } = run;
  const first = run.unit === 0;
  run.unit ||= largest(slopes);
  if (largest(slopes) === 0) return;
  for (let j = 0; j < slopes.length; j++) slopes[j] /= run.unit;
  learn(run, slopes);
  if (first && metric.kind === "frame")
    stretch(metric, slopes, Math.sqrt(run.stride / largest(combine(metric, slopes))));
  const step = metric.kind === "frame" ? slopes.map((slope) => -slope) : recall(metric, slopes);
  for (let j = 0; j < step.length; j++) {
    if (slopes[j] === 0) step[j] = 0;
    else if (metric.kind === "memory" && metric.updates.length === 0) step[j] *= run.stride;
  }
  const fall = -dot(step, slopes);
  if (!(fall > 0)) return;
  const landing = yield* searchLine(
    run,
    metric.kind === "frame" ? combine(metric, step) : step,
    fall * run.unit,
    patience,
  );
  run.barred = landing.barred ? run.barred + 1 : 0;
  if (landing.times === 0) return;
  const taken =
    metric.kind === "frame"
      ? step.map((part) => part * landing.times)
      : step.map((_, i) => landing.point[i] - run.point[i]);
  if (metric.kind === "memory" || !landing.clipped) run.last = { step: taken, slopes };
  run.stride = distance(run.point, landing.point);
  run.pace = Math.max(run.stride, run.pace * 0.69);
  [run.point, run.value] = [landing.point, landing.value];
  // Far shorter than the step, to miss a kink nearby, but long enough to show above the rounding of the values.
  const rounding = (3e3 * Number.EPSILON * Math.abs(run.value)) / run.unit;
  run.probe = Math.max(1e-6 * Math.sqrt((value - run.value) / run.unit), rounding / Math.sqrt(fall));
}

function learn(run: Descent, slopes: Float64Array): void {
  const { last, metric } = run;
  run.last = null;
  if (!last) return;
  const { step } = last;
  const change = slopes.map((slope, j) => (slope === 0 && step[j] === 0 ? 0 : slope - last.slopes[j]));
  // An update without positive curvature could turn the step uphill.
  if (!(dot(step, change) > 1e-10 * Math.sqrt(dot(step, step)) * Math.sqrt(dot(change, change)))) return;
  if (metric.kind === "memory") remember(metric, step, change);
  // On a plane the change is only rounding.
  else if (dot(step, change) > -1e-3 * dot(step, last.slopes)) bend(metric, step, change, slopes);
  else stretch(metric, slopes, 1.5);
}

/** Whether the value rises with the square of the distance, as it does not at a kink or among fine ripples. */
function* isBowl({ point, value }: Descent, arena: Arena): Probing<boolean> {
  const direction = fillNormal(new Float64Array(arena.cube.reals), arena.random);
  const probes = arena.copies(point, 4);
  for (const [row, reach] of [1e-3, -1e-3, 1e-5, -1e-5].entries()) {
    for (let i = 0; i < direction.length; i++)
      if (point[i] % 1 !== 0) probes[row * point.length + i] += reach * direction[i];
  }
  const [a, b, c, d] = (yield probes).map((found) => found - value);
  const ratio = (a + b) / (c + d) / 1e4;
  return ratio > 0.5 && ratio < 2 && Math.abs(c - d) < 0.2 * (c + d);
}
