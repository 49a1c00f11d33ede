import type { Steps } from "../evaluation/request.js";
import { type Box, type Point, rounding } from "./box.js";
import type { Gradients, Sloped } from "./gradients.js";
import type { Objective } from "./objective.js";
import { parabolaMinimum } from "./quasi-newton.js";

const SUFFICIENT_DECREASE = 1e-4;
const MAX_TRIALS = 40;
/**
 * A line search takes at most this many gradients by differences, which are costly, and may be too rough ever to pass.
 */
const MAX_GRADIENTS = 4;

export interface Line {
  readonly from: Sloped;
  /**
   * The step is the move at t = 1, in widths of the box. A gene that meets a bound stays there while the others go on.
   */
  readonly step: Float64Array;
  /** The search goes no further than this t. */
  readonly limit: number;
  /** The strong Wolfe condition allows this share of the first slope to be left. */
  readonly flatness: number;
}

interface Trial extends Point {
  readonly t: number;
}

/** A line search ended at `point`. It is `sound` if the slopes there and on the way agreed with the values. */
export interface Landing {
  readonly point: Sloped;
  readonly sound: boolean;
}

/**
 * Looks for a point that meets the strong Wolfe conditions, by bracketing and sectioning (Nocedal and Wright,
 * Numerical Optimization, section 3.5). Failing that it gives the lowest point, or nothing if none was lower.
 * A value costs one evaluation and a gradient costs n, so values first find a point that is likely to pass.
 */
export function* searchLine(
  objective: Objective,
  box: Box,
  gradients: Gradients,
  line: Line,
): Steps<Landing | undefined> {
  const { from, step, limit, flatness } = line;
  const firstSlope = slopeAlong(box, step, from);
  if (!(firstSlope < 0 && Number.isFinite(firstSlope))) return undefined;
  const shortest = shortestMove(box, gradients, line, firstSlope);
  const trials: Trial[] = [{ t: 0, x: from.x, value: from.value }];
  let best = trials[0];
  /** `known` is the last trial whose gradient was taken. */
  let known = { trial: best, point: from, slope: firstSlope };
  let taken = 0;
  let polished = 0;
  let t = Math.min(Math.max(1, 2 * shortest), limit);

  while (trials.length <= MAX_TRIALS) {
    const x = pointAt(box, line, t);
    if (x.every((gene, i) => gene === best.x[i])) break;
    const [value] = yield* objective.values([x]);
    const trial = { t, x, value };
    trials.push(trial);
    trials.sort((a, b) => a.t - b.t);
    const promised = x.reduce((sum, gene, i) => sum + from.slopes[i] * ((gene - from.x[i]) / box.width[i]), 0);
    if (value < best.value && value <= from.value + SUFFICIENT_DECREASE * promised) best = trial;

    if (best !== known.trial) {
      t = Math.min(guessByValues(trials, best, known.trial, known.slope), limit);
      const far = Math.abs(t - best.t) > Math.min(flatness / 2, 0.3) * best.t;
      // A cheap gradient is the better guide, and one that is dear is worth only so many values.
      if (far && polished++ < (from.source === "problem" ? 1 : 8)) continue;
      if (taken > 0 && facesFailure(trials, best) && Math.abs(t - best.t) > shortest / 2) continue;
      const point = yield* gradients.at(best);
      known = { trial: best, point, slope: slopeAlong(box, step, point) };
      if (Math.abs(known.slope) <= -flatness * firstSlope) return { point, sound: true };
      if (known.slope < 0 && best.t === limit) return { point, sound: true };
      if (++taken >= MAX_GRADIENTS && point.source !== "problem") break;
    }
    t = Math.min(guessBySlope(trials, best, known.slope), limit);
    if (!(Math.abs(t - best.t) > shortest)) break;
  }
  if (best.t === 0) return undefined;
  return { point: best === known.trial ? known.point : yield* gradients.at(best), sound: false };
}

function pointAt(box: Box, { from, step }: Line, t: number): Float64Array {
  return from.x.map((gene, i) => {
    const move = t * step[i] * box.width[i];
    // A move that is meant to end on a bound must not fall short of it by rounding.
    const over = box.clamp(i, gene + move * (1 + 8 * Number.EPSILON));
    return over === box.lower[i] || over === box.upper[i] ? over : box.clamp(i, gene + move);
  });
}

function slopeAlong(box: Box, step: Float64Array, { x, slopes }: Sloped): number {
  const stopped = (i: number) => x[i] === (step[i] < 0 ? box.lower[i] : box.upper[i]);
  return step.reduce((sum, move, i) => (stopped(i) ? sum : sum + move * slopes[i]), 0);
}

/** Gives the change in t below which the value, the genes or the forward differences can tell nothing. */
function shortestMove(box: Box, gradients: Gradients, { from, step }: Line, slope: number): number {
  const least = from.x.reduce((t, gene, i) => {
    const length = from.source === "forward" ? gradients.step(i, gene) : box.grain(i, gene);
    return Math.min(t, length / box.width[i] / Math.abs(step[i]));
  }, Number.POSITIVE_INFINITY);
  return Math.max(least, rounding(from.value) / -slope);
}

function facesFailure(trials: readonly Trial[], best: Trial): boolean {
  return trials[trials.indexOf(best) + 1]?.value === Number.POSITIVE_INFINITY;
}

/**
 * Says how far towards `to` the parabola with this slope at `from` is least, as a share. It is Infinity if it has no
 * least.
 */
function vertex(from: Trial, slope: number, to: Trial): number {
  return parabolaMinimum(to.value - from.value, -slope * (to.t - from.t));
}

/** Gives the next t, when the slope at the best trial is known. */
function guessBySlope(trials: readonly Trial[], best: Trial, slope: number): number {
  const next = trials[trials.indexOf(best) + (slope < 0 ? 1 : -1)];
  if (next === undefined) return 4 * best.t;
  const failed = next.value === Number.POSITIVE_INFINITY;
  const share = failed ? (best.t === 0 ? 0.2 : 0.5) : vertex(best, slope, next);
  // A first step can be too long by orders of magnitude, so each miss allows a deeper cut.
  const least = best.t === 0 && trials.length > 2 ? 0.01 : 0.1;
  return best.t + Math.min(Math.max(share, least), 0.5) * (next.t - best.t);
}

/** Gives the next t, when only the value at the best trial is known, and the slope at an earlier one. */
function guessByValues(trials: readonly Trial[], best: Trial, known: Trial, slope: number): number {
  const index = trials.indexOf(best);
  const [before, after] = [trials[index - 1], trials.at(index + 1)];
  if (after?.value === Number.POSITIVE_INFINITY && known.t > 0) return (best.t + after.t) / 2;
  let t = known.t + vertex(known, slope, best) * (best.t - known.t);
  if (after !== undefined && before !== known && Number.isFinite(after.value + before.value)) {
    const left = (best.value - before.value) / (best.t - before.t);
    const right = (after.value - best.value) / (after.t - best.t);
    t = (before.t + best.t) / 2 + ((after.t - before.t) / 2) * (left / (left - right));
  }
  if (Number.isNaN(t)) return best.t;
  const most = after === undefined ? 10 * best.t : (best.t + after.t) / 2;
  return Math.min(Math.max(t, (before.t + best.t) / 2), most);
}
