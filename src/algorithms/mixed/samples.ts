// This file says what the mixed search knows of a scored genome, and chooses the genomes that a model sees.
import { margin, type Outputs, objectiveMerit } from "../../evaluation/outputs.js";
import { scoreFloor } from "../../population/feasibility.js";
import type { Plan } from "../../problem/plan.js";
import { FITTED } from "./fitted.js";

export interface Sample {
  genes: Float64Array;
  point: Float64Array;
  merit: number;
  /** This is minus the objective's merit, also where a limit is broken. It is NaN where there is no score. */
  value: number;
  /** This says how far inside each limit of `subjectTo` the outputs are. It is empty where they are not known. */
  margins: Float64Array;
  /** This many samples came before it, and `novelty` is the square of its distance from the nearest of them. */
  order: number;
  novelty: number;
}

/** Sums of squares of values within this stay finite. */
const LARGEST = 1e150;
const bounded = (value: number): number => Math.min(LARGEST, Math.max(-LARGEST, value));

export function readingOf(plan: Plan, merit: number, outputs?: Outputs): Pick<Sample, "merit" | "value" | "margins"> {
  const score = outputs ? objectiveMerit(plan, outputs) : merit > scoreFloor(plan) ? merit : Number.NaN;
  const margins = Float64Array.from(outputs ? plan.limits : [], (limit) => bounded(margin(limit, outputs as Outputs)));
  return { merit, value: bounded(0 - score), margins };
}

/** These are the values after a change of scale, with the mean logarithm of that change's slope at them. */
export interface Warped {
  values: Float64Array;
  logSlope: number;
}

/**
 * A long tail of bad scores would be all that a model saw. So each of these warps takes the values as they are up to
 * some unit above the best, and by their logarithm beyond it. No score counts as a little worse than the worst.
 */
export function warpsOf(samples: readonly Sample[]): Warped[] {
  const values = Float64Array.from(samples, ({ value }) => value);
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const [best = 0, worst = 0] = [sorted[0], sorted.at(-1)];
  const range = worst - best || 1;
  const rises = values.map((value) => (Number.isNaN(value) ? 1.2 : (value - best) / range));
  const above = rises.filter((rise) => rise > 1 / LARGEST).sort();
  const units = [FITTED.warpQuantile, 0.6, 0.9].map((share) => above[Math.floor(share * above.length)] ?? 1);
  return [...units, 10].map((unit) => {
    const warped = rises.map((rise) => Math.log(1 + rise / unit));
    return { values: warped, logSlope: -Math.log(unit) - warped.reduce((sum, value) => sum + value) / warped.length };
  });
}

/**
 * This compresses one limit's large margins on both sides of 0. A feasible sample without margins counts as just
 * inside.
 */
export function warpedMargins(samples: readonly Sample[], limit: number): Float64Array {
  const sizes = Float64Array.from(samples, ({ margins }) => Math.abs(margins[limit])).filter((size) => size > 0);
  const unit = sizes.sort()[sizes.length >> 1] ?? 1;
  return Float64Array.from(samples, ({ margins, value }) => {
    if (margins.length === 0) return Number.isNaN(value) ? -0.2 : 0.2;
    return Math.sign(margins[limit]) * Math.log(1 + Math.min(LARGEST, Math.abs(margins[limit]) / unit));
  });
}

export function nearest<Item>(items: readonly Item[], count: number, distance: (item: Item) => number): Item[] {
  const measured = items.map((item) => ({ item, distance: distance(item) }));
  return measured
    .sort((a, b) => a.distance - b.distance)
    .slice(0, count)
    .map(({ item }) => item);
}

/** This takes the `leaders`, and then the samples that lay farthest from all others when they came. */
export function spreadOut(samples: readonly Sample[], leaders: readonly Sample[], count: number): Sample[] {
  const others = samples.filter((sample) => !leaders.includes(sample));
  return [...leaders, ...nearest(others, count - leaders.length, ({ novelty }) => -novelty)];
}
