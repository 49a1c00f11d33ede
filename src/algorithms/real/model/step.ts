// This file finds the trust-region step, which is the lowest point of a quadratic in the unit ball, under linear
// limits.
import { addTo, dot, largest } from "../../../local-search/algebra.js";
import {
  cholesky,
  type Eigen,
  eigen,
  norm,
  rowStart,
  solveLower,
  solveUpper,
  timesTransposed,
  transposed,
} from "./matrix.js";
import type { Quadratic } from "./regression.js";

/** A step u keeps to a half-space if `normal . u <= room`. The normal has length 1. */
export interface HalfSpace {
  normal: Float64Array;
  room: number;
  /** Where the half-spaces have no point of the ball in common, the soft ones are broken by as little as can be. */
  soft: boolean;
}

export interface Step {
  move: Float64Array;
  /** Each half-space has a Lagrange multiplier, which is above 0 if it holds the step back. */
  multipliers: Float64Array;
}

/** A step may break a half-space by this much for each unit of its multiplier, so that a solution always exists. */
const GIVE = { soft: 1e-8, hard: 1e-11 };

/** A step's length may miss the ball's edge by this much. */
const SLACK = 0.03;

/** `curvature` is the decomposition of the model's Hessian. */
export function trustRegionStep(model: Quadratic, curvature: Eigen, limits: readonly HalfSpace[]): Step {
  const step = shiftedStep(model.gradient, curvature, limits);
  const active = limits.filter((_, k) => step.multipliers[k] > 0);
  if (active.length === 0 || Math.min(...curvature.values) >= 0) return step;
  // Negative curvature across an active limit would damp the step along it. A penalty on leaving the limit cures that.
  const n = model.gradient.length;
  const stiffness = 10 * largest(curvature.values);
  const [gradient, hessian] = [model.gradient.slice(), model.hessian.slice()];
  for (const { normal } of active) {
    addTo(gradient, -stiffness * dot(normal, step.move), normal);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) hessian[i * n + j] += stiffness * normal[i] * normal[j];
  }
  return shiftedStep(gradient, eigen(hessian, n), limits);
}

/** This adds the least shift to the curvature that makes it positive and brings the step into the ball. */
function shiftedStep(gradient: Float64Array, { values, vectors }: Eigen, limits: readonly HalfSpace[]): Step {
  const n = gradient.length;
  const size = norm(gradient) + largest(values) || 1;
  const slopes = timesTransposed(gradient, vectors, n).map((slope) => slope / size);
  const turned = limits.map((limit) => ({ ...limit, normal: timesTransposed(limit.normal, vectors, n) }));
  const lowest = Math.min(0, ...values);
  const multipliers = new Float64Array(limits.length);
  const stepFor = (shift: number): Float64Array =>
    convexStep(
      slopes,
      values.map((value) => (value - lowest) / size + shift),
      turned,
      multipliers,
    );
  let [low, high] = [1e-7, 1e10];
  let move = stepFor(low);
  for (let tries = 0, shift = norm(slopes) + low; tries < 24 && norm(move) > (tries ? 0 : 1); tries++) {
    move = stepFor(shift);
    const length = norm(move);
    if (Math.abs(length - 1) < SLACK) break;
    if (length > 1) low = shift;
    else high = shift;
    shift = tries < 2 && shift * length * length > low ? shift * length * length : Math.sqrt(low * high);
  }
  const excess = norm(move) < 1 + SLACK ? 1 : norm(move);
  return {
    move: timesTransposed(move, transposed(vectors, n), n).map((part) => part / excess),
    multipliers: multipliers.map((multiplier) => multiplier * size),
  };
}

/**
 * This minimises a quadratic with a positive diagonal Hessian, by Lawson and Hanson's active set on the dual problem.
 * It starts from the `multipliers`, and leaves the new ones there.
 */
export function convexStep(
  slopes: Float64Array,
  bends: Float64Array,
  limits: readonly HalfSpace[],
  multipliers: Float64Array,
): Float64Array {
  const free = slopes.map((slope, i) => -slope / bends[i]);
  let active = [...limits.keys()].filter((k) => multipliers[k] > 0);
  let move = free;
  for (let round = 0; round < 4 + 3 * limits.length; round++) {
    const pulls = active.map((k) => limits[k].normal.map((part, i) => part / bends[i]));
    const wanted = multipliersOf(active, limits, pulls, free);
    if (!wanted) break;
    let [share, leaving] = [1, -1];
    for (const [i, k] of active.entries()) {
      const reach = multipliers[k] / (multipliers[k] - wanted[i]);
      if (wanted[i] < 0 && reach < share) [share, leaving] = [reach, k];
    }
    for (const [i, k] of active.entries()) multipliers[k] += share * (wanted[i] - multipliers[k]);
    if (leaving >= 0) {
      multipliers[leaving] = 0;
      active = active.filter((k) => k !== leaving);
      continue;
    }
    move = free.slice();
    for (const [i, k] of active.entries()) addTo(move, -multipliers[k], pulls[i]);
    let [worst, entering] = [1e-9, -1];
    for (let k = 0; k < limits.length; k++) {
      const excess = dot(limits[k].normal, move) - limits[k].room;
      if (excess > worst && !active.includes(k)) [worst, entering] = [excess, k];
    }
    if (entering < 0) break;
    active.push(entering);
  }
  return move;
}

/** This gives the multipliers that put the step on the edge of each of the `active` half-spaces. */
function multipliersOf(
  active: readonly number[],
  limits: readonly HalfSpace[],
  pulls: readonly Float64Array[],
  free: Float64Array,
): Float64Array | undefined {
  const count = active.length;
  const [matrix, excesses] = [new Float64Array(rowStart(count)), new Float64Array(count)];
  for (let i = 0; i < count; i++) {
    const { normal, room, soft } = limits[active[i]];
    for (let j = 0; j <= i; j++) matrix[rowStart(i) + j] = dot(normal, pulls[j]);
    matrix[rowStart(i) + i] = matrix[rowStart(i) + i] * (1 + 1e-14) + GIVE[soft ? "soft" : "hard"];
    excesses[i] = dot(normal, free) - room;
  }
  return cholesky(matrix, count) ? solveUpper(matrix, count, solveLower(matrix, count, excesses)) : undefined;
}
