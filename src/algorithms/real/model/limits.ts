// This file takes a step that keeps to the modelled limits, as sequential quadratic programming does.
import { addTo } from "../../../local-search/algebra.js";
import { FITTED } from "../fitted.js";
import type { Models } from "./fit.js";
import { norm, scaled } from "./matrix.js";
import { bendAt, valueAt } from "./regression.js";
import { type HalfSpace, trustRegionStep } from "./step.js";

/** A step stays at least this many radii inside a limit, so that its own rounding error does not break the limit. */
const LEAST_MARGIN = 1e-5;

export interface LimitedStep {
  move: Float64Array;
  /** This is what is left of the objective's slopes along the active limits and walls. */
  reducedGradient: Float64Array;
  /** These are the limits' Lagrange multipliers, in the scores' own unit. */
  multipliers: Float64Array;
  /** At this price on each unit of a limit's excess, the step is a gain. */
  penalties: Float64Array;
}

/**
 * The step aims to end `margins` inside the limits, from the `excesses` at the centre. It never crosses the `walls`.
 */
export function limitedStep(
  models: Models,
  excesses: Float64Array,
  margins: Float64Array,
  walls: readonly HalfSpace[],
): LimitedStep {
  const { objective, limits, lagrangian, curvature, unit } = models;
  const steepness = limits.map(({ gradient }) => norm(gradient));
  const planesAt = (move: Float64Array | undefined): HalfSpace[] =>
    limits.map((limit, k) => {
      if (!(steepness[k] > 0)) return { normal: limit.gradient, room: 1, soft: true };
      const inside = LEAST_MARGIN + Math.min(FITTED.model.margin.most, margins[k] / steepness[k]);
      const room = -(excesses[k] + (move ? bendAt(limit, move) : 0)) / steepness[k] - inside;
      return { normal: scaled(limit.gradient, 1 / steepness[k]), room: Math.max(-2, Math.min(1e6, room)), soft: true };
    });
  let planes = [...planesAt(undefined), ...walls];
  let step = trustRegionStep(lagrangian, curvature, planes);
  // Each second-order correction moves the planes by how far the limits bend over the last step.
  for (let round = 0; round < 2 && limits.length > 0; round++) {
    planes = [...planesAt(step.move), ...walls];
    step = trustRegionStep(lagrangian, curvature, planes);
  }

  const slope = norm(objective.gradient) || 1;
  // Where the limits cannot all be met within the region, their multipliers are huge and mean nothing.
  const met = step.multipliers.every((multiplier) => multiplier < 1e4 * slope);
  const reducedGradient = objective.gradient.slice();
  if (met) for (const [k, { normal }] of planes.entries()) addTo(reducedGradient, step.multipliers[k], normal);
  const priced = (price: (multiplier: number) => number): Float64Array =>
    excesses.map((_, k) => (steepness[k] > 0 ? (price(step.multipliers[k]) * unit) / steepness[k] : 0));
  return {
    move: step.move,
    reducedGradient,
    multipliers: priced((multiplier) => (met ? multiplier : 0)),
    penalties: priced((multiplier) => (met ? Math.max(2 * multiplier, slope) : 1e3 * slope)),
  };
}

/** This gives the rise of the objective over a move, plus the price of each excess that the models expect there. */
export function predictedCost(
  { objective, limits, unit }: Models,
  excesses: Float64Array,
  prices: Float64Array,
  move: Float64Array,
): number {
  let cost = unit * valueAt(objective, move);
  for (const [k, limit] of limits.entries()) cost += prices[k] * Math.max(0, excesses[k] + valueAt(limit, move));
  return cost;
}
