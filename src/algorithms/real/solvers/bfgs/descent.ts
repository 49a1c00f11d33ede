// This is a quasi-Newton descent on finite differences, in the real genes. Unlike the methods of src/local-search, it
// can be saved after any iteration. A probe is the short step of one finite difference.

import { dot, largest } from "../../../../local-search/algebra.js";
import { twoLoopStep } from "../../../../local-search/quasi-newton.js";
import { clip, distance } from "../../cube.js";
import { FITTED } from "../../fitted.js";
import { fillNormal } from "../../normal.js";
import {
  type EvaluatedPoint,
  isMeasurable,
  type NormalizedProblem,
  type PointSteps,
} from "../../normalized-problem.js";
import { identity, MOST_GENES_IN_FULL, shapedLike } from "../covariance.js";
import { combine, type Frame, frameFrom, pinToBounds, scaleFrame, shapeOf, updateFrame } from "./frame.js";
import { searchLine } from "./line-search.js";
import { addUpdate, type LimitedMemory } from "./memory.js";

/** A probe has this length, as a share of a gene's range, while nothing is known of the curvature. */
const FIRST_PROBE = 1e-8;
/** A stuck descent tries again with probes this many times as long, in case the scores are rounded. */
const PROBE_GROWTH = 300;
const MOST_PROBE_SCALE = PROBE_GROWTH ** 2;
/** With rough scores, a probe is at least this many times the resolution. */
const ROUGH_PROBE = 10;
const MOST_NUDGES = 2;
const MOST_BLOCKED = 3;
/** A batch of probes holds at most this many genes, so that a long genome's gradient does not need their square. */
const MOST_GENES_AT_ONCE = 2 ** 20;

/** This is the state of one descent, from its start to the bottom. */
export interface Descent extends EvaluatedPoint {
  kind: "descent";
  metric: Frame | LimitedMemory;
  /** This is the length of the first step, and from then on that of the last one. */
  stride: number;
  /** This is the size of the first slopes, or 0 before them. Values are divided by it, so that no square overflows. */
  unit: number;
  /**
   * A probe has the length `probe` in the metric's directions, times `probeScale`, which grows when the descent is
   * stuck.
   */
  probe: number;
  probeScale: number;
  /** These are the step that led here and the slopes before it, or null if there is nothing to learn from them. */
  last: { step: Float64Array; slopes: Float64Array } | null;
  iteration: number;
  /** The descent was last stuck at the iteration `stuckAt`, and has restarted from a nearby point `nudges` times. */
  stuckAt: number;
  nudges: number;
  /** This is the length of the latest steps. It rises to a long step at once, and falls slowly after short ones. */
  recentStride: number;
  /** A constraint has cut short this many of the latest steps in a row. */
  blocked: number;
  /** This holds the value before each of the latest iterations. */
  history: number[];
}

/** If a `shape` is given, the descent takes that covariance as its first inverse Hessian. */
export function startDescent(
  { point, value }: EvaluatedPoint,
  stride: number,
  problem: NormalizedProblem,
  shape: Float64Array | null,
): Descent {
  const n = problem.cube.reals;
  const metric: Frame | LimitedMemory =
    n > MOST_GENES_IN_FULL ? { kind: "memory", updates: [] } : frameFrom(shape ? shapedLike(shape, n) : identity(n), n);
  const fresh = {
    unit: 0,
    probe: FIRST_PROBE,
    probeScale: 1,
    last: null,
    iteration: 0,
    stuckAt: 0,
    recentStride: 0,
    nudges: 0,
    blocked: 0,
    history: [],
  };
  return { kind: "descent", point, value, metric, stride, ...fresh };
}

/** This makes one iteration, and says whether the descent is worth going on with. */
export function* stepDescent(solver: Descent, problem: NormalizedProblem): PointSteps<boolean> {
  if (!isMeasurable(solver.value) || problem.cube.reals === 0) return false;
  const { value, history } = solver;
  const { champion } = problem;
  // Only a descent that is at or near the champion's value is worth a long line search.
  const leading = value - champion.value <= 1e-3 * (history.length > 0 ? history[0] - value : 0);
  yield* move(solver, yield* measureSlopes(solver, problem), leading ? 16 : 6);
  solver.iteration++;
  // A descent cannot follow a constraint, so it ends once it keeps hitting one, and leaves that to CMA-ES and DE.
  if (solver.blocked >= MOST_BLOCKED) return false;

  // A descent that is behind the best goes on only while it may still catch up.
  const [gain, gap] = [value - solver.value, solver.value - champion.value];
  const { catchUp } = FITTED.descent;
  const span = Math.ceil(catchUp.span + catchUp.spanPerGene * problem.cube.reals);
  if (history.push(value) > span) history.shift();
  if (history.length === span && history[0] - solver.value < catchUp.share * gap) return false;
  if (gap > 0 && champion.settled && distance(solver.point, champion.point) < 1e-3) return false;
  if (gain > 1e-14 * Math.abs(value) && solver.stride > 1e-15) return true;
  return (
    problem.findings.resolution === 0 &&
    distance(solver.point, champion.point) <= 1e-4 &&
    (yield* recover(solver, problem))
  );
}

/** This tries to free a descent that has halted at the champion, and says whether it should go on. */
function* recover(solver: Descent, problem: NormalizedProblem): PointSteps<boolean> {
  const { metric } = solver;
  const { champion } = problem;
  const n = problem.cube.reals;
  if (solver.probeScale === 1 && metric.kind === "frame" && solver.iteration > n / 2) champion.shape = shapeOf(metric);
  if (solver.probeScale === 1 && (yield* isBowl(solver, problem))) champion.settled = true;
  if (champion.settled) return false;
  const cameFar = metric.kind === "frame" && solver.iteration > solver.stuckAt + FITTED.descent.nudge.afterPerGene * n;
  if (cameFar && solver.nudges++ < MOST_NUDGES) yield* nudge(solver, problem);
  else solver.probeScale *= PROBE_GROWTH;
  solver.stuckAt = solver.iteration;
  return solver.probeScale <= MOST_PROBE_SCALE;
}

/** On a kink, finite differences mix the slopes of both sides. This restarts a little way off, where they are right. */
function* nudge(solver: Descent, problem: NormalizedProblem): PointSteps {
  const n = problem.cube.reals;
  const move = fillNormal(new Float64Array(n), problem.random);
  const stride = FITTED.descent.nudge.stride * solver.recentStride;
  const point = solver.point.map((gene, i) =>
    i < n && gene % 1 !== 0 ? clip(gene + FITTED.descent.nudge.distance * stride * move[i]) : gene,
  );
  const [value] = yield point;
  const { iteration, nudges } = solver;
  if (!isMeasurable(value)) return;
  const probe = Math.min(FIRST_PROBE, 1e-4 * stride);
  Object.assign(solver, startDescent({ point, value }, stride, problem, null), { iteration, nudges, probe });
}

/**
 * This gives the slope along each of the metric's directions. The next step does not move along one whose slope is 0.
 */
function* measureSlopes(solver: Descent, problem: NormalizedProblem): PointSteps<Float64Array> {
  const { point, value, metric } = solver;
  const [n, size] = [problem.cube.reals, point.length];
  if (metric.kind === "frame" && pinToBounds(metric, point)) solver.last = null;
  // A descent that is stuck takes differences, in case the problem's gradient is wrong.
  if (problem.plan.problem.gradient && solver.probeScale === 1) {
    const gradient = yield { gradientAt: point };
    if (gradient.every(Number.isFinite)) return slopesFrom(Float64Array.from(gradient), solver);
  }
  const { resolution } = problem.findings;
  const slopes = new Float64Array(n);
  const most = Math.ceil(MOST_GENES_AT_ONCE / size);
  for (let first = 0; first < n; first += most) {
    const count = Math.min(most, n - first);
    const probes = problem.copies(point, count);
    const lengths: number[] = [];
    for (let row = 0; row < count; row++) lengths.push(placeProbe(solver, first + row, probes, row * size, resolution));
    const values = yield probes;
    // The long probes of rough scores would mistake curvature for slope, so they go both ways.
    const mirrored = resolution > 0 ? probes.map((share, i) => 2 * point[i % size] - share) : undefined;
    const opposite = mirrored && (yield mirrored);
    for (let row = 0; row < count; row++) {
      const j = first + row;
      const onBound = metric.kind === "frame" ? metric.pins[j] >= 0 : point[j] === 0 || point[j] === 1;
      const central = opposite && !onBound && isMeasurable(opposite[row]);
      const rise = central ? (values[row] - opposite[row]) / 2 : values[row] - value;
      // A probe that fails leaves its slope at 0, so that the descent slides along the edge of a failing region.
      if (isMeasurable(rise) && !(onBound && rise > 0)) slopes[j] = rise / lengths[row];
    }
  }
  return slopes;
}

/** This moves the point that starts at `at` a little along direction `j`, and says how far. */
function placeProbe(
  { metric, probe, probeScale }: Descent,
  j: number,
  probes: Float64Array,
  at: number,
  resolution: number,
): number {
  if (metric.kind === "memory") {
    const length = Math.max(FIRST_PROBE * probeScale, ROUGH_PROBE * resolution) * (probes[at + j] > 0.5 ? -1 : 1);
    probes[at + j] += length;
    return length;
  }
  const column = metric.columns[j];
  const length = Math.max(probe * probeScale, resolution > 0 ? (ROUGH_PROBE * resolution) / largest(column) : 0);
  for (let i = 0; i < column.length; i++) probes[at + i] += length * column[i];
  return length;
}

function slopesFrom(gradient: Float64Array, { metric, point }: Descent): Float64Array {
  if (metric.kind === "memory") return gradient.map((slope, j) => (point[j] === (slope > 0 ? 0 : 1) ? 0 : slope));
  const slopes = gradient.map((_, j) => dot(metric.columns[j], gradient));
  return slopes.map((slope, j) => (metric.pins[j] >= 0 && slope > 0 ? 0 : slope));
}

/** This updates the metric with the new slopes, and takes a step downhill. */
function* move(solver: Descent, slopes: Float64Array, patience: number): PointSteps {
  const { metric, value } = solver;
  const first = solver.unit === 0;
  solver.unit ||= largest(slopes);
  if (largest(slopes) === 0) return;
  for (let j = 0; j < slopes.length; j++) slopes[j] /= solver.unit;
  learn(solver, slopes);
  if (first && metric.kind === "frame")
    scaleFrame(metric, slopes, Math.sqrt(solver.stride / largest(combine(metric, slopes))));
  const step = metric.kind === "frame" ? slopes.map((slope) => -slope) : twoLoopStep(metric.updates, slopes);
  for (let j = 0; j < step.length; j++) {
    if (slopes[j] === 0) step[j] = 0;
    else if (metric.kind === "memory" && metric.updates.length === 0) step[j] *= solver.stride;
  }
  const fall = -dot(step, slopes);
  if (!(fall > 0)) return;
  const reached = yield* searchLine(
    solver,
    metric.kind === "frame" ? combine(metric, step) : step,
    fall * solver.unit,
    patience,
  );
  solver.blocked = reached.blocked ? solver.blocked + 1 : 0;
  if (reached.times === 0) return;
  const taken =
    metric.kind === "frame"
      ? step.map((part) => part * reached.times)
      : step.map((_, i) => reached.point[i] - solver.point[i]);
  if (metric.kind === "memory" || !reached.clipped) solver.last = { step: taken, slopes };
  solver.stride = distance(solver.point, reached.point);
  solver.recentStride = Math.max(solver.stride, solver.recentStride * FITTED.descent.strideDecay);
  [solver.point, solver.value] = [reached.point, reached.value];
  // The next probes are far shorter than this step, so that they do not cross a kink nearby. They must still be long
  // enough that the difference of two values is more than rounding error.
  const rounding = (3e3 * Number.EPSILON * Math.abs(solver.value)) / solver.unit;
  solver.probe = Math.max(1e-6 * Math.sqrt((value - solver.value) / solver.unit), rounding / Math.sqrt(fall));
}

function learn(solver: Descent, slopes: Float64Array): void {
  const { last, metric } = solver;
  solver.last = null;
  if (!last) return;
  const { step } = last;
  const change = slopes.map((slope, j) => (slope === 0 && step[j] === 0 ? 0 : slope - last.slopes[j]));
  // An update without positive curvature could turn the step uphill.
  if (!(dot(step, change) > 1e-10 * Math.sqrt(dot(step, step)) * Math.sqrt(dot(change, change)))) return;
  if (metric.kind === "memory") addUpdate(metric, step, change);
  // Where the function is nearly linear, the change of the slopes is only rounding error, so the steps just grow.
  else if (dot(step, change) > -1e-3 * dot(step, last.slopes)) updateFrame(metric, step, change, slopes);
  else scaleFrame(metric, slopes, 1.5);
}

/** This says whether the value rises with the square of the distance, which it does not at a kink or among ripples. */
function* isBowl({ point, value }: Descent, problem: NormalizedProblem): PointSteps<boolean> {
  const direction = fillNormal(new Float64Array(problem.cube.reals), problem.random);
  const probes = problem.copies(point, 4);
  for (const [row, reach] of [1e-3, -1e-3, 1e-5, -1e-5].entries()) {
    for (let i = 0; i < direction.length; i++)
      if (point[i] % 1 !== 0) probes[row * point.length + i] += reach * direction[i];
  }
  const [a, b, c, d] = (yield probes).map((found) => found - value);
  const ratio = (a + b) / (c + d) / 1e4;
  return ratio > 0.5 && ratio < 2 && Math.abs(c - d) < 0.2 * (c + d);
}
