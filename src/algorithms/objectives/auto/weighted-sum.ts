import * as z from "zod/mini";
import type { Costs } from "../../../pareto/dominance.js";
import { rangeOf, type Scale, sharesOf } from "../../../pareto/scale.js";
import type { StateContext } from "../../strategy.js";
import { costsSchema } from "../individual.js";

/** A weighted sum turns several objectives into one, for a search that knows only one. Its weights add up to 1. */
export interface WeightedSum {
  weights: number[];
  scale: Scale;
}

export function weightedSumSchema(context: StateContext): z.ZodMiniType<WeightedSum> {
  const costs = costsSchema(context);
  return z.object({ weights: costs, scale: z.object({ ideal: costs, spans: costs }) });
}

export function weightedSum(weights: readonly number[], scale: Scale): WeightedSum {
  const total = weights.reduce((sum, weight) => sum + weight);
  return { weights: weights.map((weight) => (total > 0 ? weight / total : 1 / weights.length)), scale };
}

export function weigh({ weights, scale }: WeightedSum, costs: Costs): number {
  return sharesOf(scale, costs).reduce((sum, share, i) => sum + weights[i] * share, 0);
}

/** Gives a scale for points that are no front. An objective's span reaches from its best value to its median. */
export function roughScale(points: readonly Costs[]): Scale {
  const { ideal, spans } = rangeOf(points);
  const median = (i: number): number => Float64Array.from(points, (costs) => costs[i]).sort()[points.length >> 1];
  return { ideal, spans: spans.map((span, i) => Math.min(span, median(i) - ideal[i] || span)) };
}
