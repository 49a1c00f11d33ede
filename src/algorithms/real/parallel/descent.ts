// This quasi-Newton descent needs only one round of evaluations for an iteration. It measures the slopes at the end of
// a step together with the step itself, on the guess that the step will gain (Byrd, Schnabel and Shultz 1988). If the
// step turns out a little too long, those slopes still correct the curvature.
import { addTo, dot, largest } from "../../../local-search/algebra.js";
import { parabolaMinimum, twoLoopStep } from "../../../local-search/quasi-newton.js";
import { raise } from "../../../power.js";
import { distance } from "../cube.js";
import { fillNormal } from "../normal.js";
import {
  type EvaluatedPoint,
  isInfeasibleValue,
  isMeasurable,
  type NormalizedProblem,
  orderOf,
} from "../normalized-problem.js";
import { combine, frameFrom, scaleFrame, shapeOf, updateFrame } from "../solvers/bfgs/frame.js";
import { addUpdate } from "../solvers/bfgs/memory.js";
import { fold, unfold } from "../solvers/cma/cma.js";
import { identity, MOST_GENES_IN_FULL, shapedLike } from "../solvers/covariance.js";
import { type DescentBatch, looksRough, moveTo, sizeProbes, slopesAt } from "./descent-batch.js";
import { WIDE } from "./fitted.js";

const FIRST_PROBE = 1e-8;
/** Where scores are rough, the probes start at the least length, and grow tenfold until they show a slope. */
export const ROUGH_PROBE = { least: 1e-4, most: 2e-2 };
const MOST_BLOCKED = 4;
const MOST_NUDGES = 2;

export interface WideDescent extends DescentBatch {
  kind: "descent";
  /** Values are in this unit, so that no square overflows. */
  unit: number;
  /** These are the slopes at the point along the metric's directions, once they have been measured. */
  slopes: Float64Array | null;
  /** This is the `move` in the metric's directions, and its length in the metric. */
  step: Float64Array;
  length: number;
  /** This is the length of the first step, and later that of the latest ones, as a share of a gene's range. */
  stride: number;
  iteration: number;
  /** These count the latest rounds in a row that gained nothing, and that a constraint cut short. */
  misses: number;
  blocked: number;
  nudges: number;
  /** This holds the value before each of the latest iterations. */
  history: number[];
}

/** If a `shape` is given, the descent takes that covariance as its first inverse Hessian. */
export function startWideDescent(
  { point, value }: EvaluatedPoint,
  stride: number,
  shape: Float64Array | null,
  problem: NormalizedProblem,
): WideDescent {
  const n = problem.cube.reals;
  // `fold` has no slope on a bound, so a gene that began there would never leave it.
  const inside = 1e-4 * Math.min(1, stride);
  const solver: WideDescent = {
    kind: "descent",
    point,
    value,
    place: point.slice(0, n).map((share) => unfold(Math.min(1 - inside, Math.max(inside, share)))),
    metric:
      n > MOST_GENES_IN_FULL
        ? { kind: "memory", updates: [] }
        : frameFrom(shape ? shapedLike(shape, n) : identity(n), n),
    move: new Float64Array(n),
    times: [0],
    sloped: 1,
    probes: new Float64Array(n),
    mirrored: 1,
    roughness: problem.findings.resolution,
    unit: 1,
    slopes: null,
    step: new Float64Array(n),
    length: 0,
    stride,
    iteration: 0,
    misses: 0,
    blocked: 0,
    nudges: 0,
    history: [],
  };
  sizeProbes(solver, Math.min(FIRST_PROBE, Math.max(1e-13, 1e-4 * stride)));
  return solver;
}

/** This takes a round's values, plans the next round for `width` evaluations at once, and says whether to go on. */
export function learnFromSteps(
  solver: WideDescent,
  values: number[],
  problem: NormalizedProblem,
  width: number,
): boolean {
  const { times, sloped, value } = solver;
  if (!solver.slopes) return begin(solver, values, width);
  const order = orderOf(values.slice(0, times.length));
  const most = value - values[order[0]];
  // A descent cannot follow a constraint, so it ends once it keeps hitting one, and leaves that to CMA-ES and DE.
  if (sloped === 0 || times.length > 1 || isInfeasibleValue(values[0]))
    solver.blocked = isInfeasibleValue(values[0]) ? solver.blocked + 1 : 0;
  if (solver.blocked >= MOST_BLOCKED) return false;
  const trial = order.find((row) => row < sloped);
  if (most > 0 && (trial === undefined || values[trial] - value > WIDE.descent.mostLoss * most)) {
    // The only step that gained had no probes around it, so the next round measures the slopes there.
    Object.assign(solver, { times: [times[order[0]]], sloped: 1, mirrored: mirroredFor(solver, width) });
    return true;
  }
  if (trial === undefined) {
    planLine(solver, (times.at(-1) as number) / 3, times.length);
    return ++solver.misses < 3 || nudge(solver, problem);
  }
  const reach = learnFromTrial(solver, solver.slopes, trial, values);
  solver.iteration++;
  solver.misses = value - solver.value > 1e-14 * Math.abs(value) ? 0 : solver.misses + 1;
  if (!mayCatchUp(solver, value, problem)) return false;
  const aimed = aim(solver, solver.slopes, reach);
  if (isAtBottom(solver, solver.slopes)) {
    const { champion } = problem;
    if (solver.value - champion.value <= 1e-12 * Math.abs(value) && solver.roughness === 0) champion.settled = true;
    return false;
  }
  if (!aimed || solver.misses >= WIDE.descent.mostMisses) return nudge(solver, problem);
  planSteps(solver, width);
  return true;
}

/** The first slopes say nothing of how far to go, so the next round tries many lengths. */
function begin(solver: WideDescent, values: number[], width: number): boolean {
  const { metric, place } = solver;
  if (!isMeasurable(values[0])) return false;
  if (looksRough(values, place.length)) {
    solver.roughness = Math.max(ROUGH_PROBE.least, 10 * solver.roughness);
    sizeProbes(solver, FIRST_PROBE);
    return solver.roughness <= ROUGH_PROBE.most;
  }
  moveTo(solver, 0, values[0]);
  solver.unit = largest(slopesAt(solver, 0, values, 1));
  if (!(solver.unit > 0)) return false;
  const slopes = slopesAt(solver, 0, values, solver.unit);
  solver.slopes = slopes;
  if (metric.kind === "frame") scaleFrame(metric, slopes, Math.sqrt(solver.stride / largest(combine(metric, slopes))));
  planLine(solver, 2, Math.min(width, place.length + 1));
  return aim(solver, slopes, Number.POSITIVE_INFINITY);
}

/** This updates the metric, moves to the trial if that is lower, and says how long the next step may be. */
function learnFromTrial(solver: WideDescent, before: Float64Array, trial: number, values: number[]): number {
  const { metric, unit } = solver;
  const { growth, shrink, wall, widest } = WIDE.descent;
  const times = solver.times[trial];
  const step = solver.step.map((part) => part * times);
  const [rise, fall] = [(values[trial] - solver.value) / unit, -dot(step, before)];
  if (!isMeasurable(rise)) return shrink.failed * times * solver.length;
  const slopes = slopesAt(solver, trial, values, unit);
  const change = slopes.map((slope, j) => slope - before[j]);
  const product = dot(step, change);
  // An update without positive curvature could turn the step uphill.
  const curved = product > 1e-3 * fall && product > 1e-10 * Math.sqrt(dot(step, step) * dot(change, change));
  if (rise < 0) {
    solver.stride = Math.max(times * largest(solver.move), WIDE.descent.strideDecay * solver.stride);
    moveTo(solver, trial, values[trial]);
    solver.slopes = slopes;
  } else if (!curved || rise > wall * fall) {
    // The step overshot by far, so the slopes at its end say little about the curvature here. Only its length is cut.
    return Math.min(shrink.most, Math.max(shrink.least, parabolaMinimum(rise, fall))) * times * solver.length;
  }
  if (!curved) {
    if (metric.kind === "frame") scaleFrame(metric, slopes, 1.5 * Math.sqrt(Math.max(1, times)));
    return growth.flat * times * solver.length;
  }
  if (metric.kind === "memory") addUpdate(metric, step, change);
  else {
    updateFrame(metric, step, change, slopes, widest);
    // The descent stays put, so it needs the old slopes in the new frame. There the slopes change by the step itself.
    if (!(rise < 0)) addTo(slopes, -Math.sqrt(product / dot(step, step)), step);
    solver.slopes = slopes;
  }
  return (rise < 0 ? growth.curved : shrink.most) * Math.sqrt(product);
}

/** A descent that is behind the best goes on only while it may still catch up. */
function mayCatchUp(
  { history, value, point, place }: WideDescent,
  before: number,
  { champion }: NormalizedProblem,
): boolean {
  const { span, spanPerGene, share } = WIDE.descent.catchUp;
  const steps = Math.ceil(span + spanPerGene * place.length);
  if (history.push(before) > steps) history.shift();
  const gap = value - champion.value;
  if (!(gap > 0)) return true;
  if (history.length === steps && history[0] - value < share * gap) return false;
  return !(champion.settled && distance(point, champion.point) < 1e-3);
}

/** The slopes promise no more than the rounding of the values would hide. */
function isAtBottom({ metric, misses, unit, value }: WideDescent, slopes: Float64Array): boolean {
  return metric.kind === "frame" && dot(slopes, slopes) * unit < (misses > 1 ? 1e-11 : 1e-15) * Math.abs(value);
}

/** This sets the quasi-Newton step, cut to a length of `reach` in the metric, and says whether there is one. */
function aim(solver: WideDescent, slopes: Float64Array, reach: number): boolean {
  const { metric, unit, roughness } = solver;
  const learnt = metric.kind === "memory" && metric.updates.length > 0;
  const scale = metric.kind === "memory" ? solver.stride : 1;
  const step = learnt ? twoLoopStep(metric.updates, slopes) : slopes.map((slope) => -scale * slope);
  const move = metric.kind === "frame" ? combine(metric, step) : step;
  const whole = Math.sqrt(-dot(step, slopes));
  const share = Math.min(1, reach / whole, WIDE.descent.longest / largest(move));
  solver.length = share * whole;
  solver.step = step.map((part) => part * share);
  solver.move = move.map((part) => part * share);
  // A probe is far shorter than the step, to miss a kink nearby, but long enough to show above the rounding.
  const rounding = (3e3 * Number.EPSILON * Math.abs(solver.value)) / unit / whole;
  if (metric.kind === "frame") sizeProbes(solver, Math.max((roughness > 0 ? 0.01 : 1e-6) * solver.length, rounding));
  return whole > 0 && largest(solver.move) > 1e-16;
}

/** The long probes of rough scores would mistake curvature for slope, so they go both ways unless that costs a round. */
function mirroredFor({ roughness, place: { length: n } }: WideDescent, width: number): number {
  return roughness > ROUGH_PROBE.least || (roughness > 0 && (width > 2 * n || width <= n)) ? n : 0;
}

function planSteps(solver: WideDescent, width: number): void {
  const n = solver.place.length;
  const { lengths, lineRounds, spare } = WIDE.descent;
  solver.mirrored = mirroredFor(solver, width);
  const group = 1 + n + solver.mirrored;
  // If measuring the slopes takes several rounds, it pays to spend one round on finding the step's length first.
  if (group > lineRounds * width) planLine(solver, 2, width);
  else {
    solver.sloped = Math.max(1, Math.min(lengths.length, Math.floor(width / group)));
    const room = (width - ((solver.sloped * group) % width)) % width;
    solver.times = lengths.slice(0, solver.sloped + Math.min(room, spare));
  }
}

/** The lengths fall from `longest` times the step by a constant factor. */
function planLine(solver: WideDescent, longest: number, count: number): void {
  const factor = Math.max(WIDE.descent.lineFactor, raise(0.01, 1 / count));
  solver.times = Array.from({ length: Math.max(2, count) }, (_, k) => longest * raise(factor, k));
  solver.sloped = 0;
}

/**
 * On a kink, finite differences mix the slopes of both sides, but a little way off they are right again. So a descent
 * that is stuck at the champion restarts from a nearby point. The result says whether it did.
 */
function nudge(solver: WideDescent, problem: NormalizedProblem): boolean {
  const { metric, nudges, iteration, stride, roughness } = solver;
  const { champion, random } = problem;
  const n = solver.place.length;
  if (distance(solver.point, champion.point) > 1e-4 + 10 * roughness || metric.kind !== "frame") return false;
  if (iteration > n / 2) champion.shape = shapeOf(metric);
  if (champion.settled || roughness > 0 || nudges >= MOST_NUDGES || iteration < WIDE.descent.nudgePerGene * n)
    return false;
  const move = fillNormal(new Float64Array(n), random);
  const point = champion.point.map((share, i) => (i < n ? fold(unfold(share) + 0.5 * stride * move[i]) : share));
  const fresh = startWideDescent({ point, value: Number.POSITIVE_INFINITY }, stride, null, problem);
  Object.assign(solver, fresh, { nudges: nudges + 1, iteration });
  return true;
}
