// What the mixed search knows of a scored genome, and which of them a model sees.
import { margin, type Outputs, objectiveMerit } from "../../evaluation/outputs.js";
import { scoreFloor } from "../../population/feasibility.js";
import type { Plan } from "../../problem/plan.js";
import type { Axes } from "./axes.js";
import { FITTED } from "./fitted.js";

export interface Sample {
  genes: Float64Array;
  point: Float64Array;
  merit: number;
  /** This is minus the objective's merit, also where a limit is broken. It is NaN where there is no score. */
  value: number;
  /** This says how far inside each limit of `subjectTo` the outputs are. It is empty where they are not known. */
  margins: Float64Array;
}

/** Sums of squares of values within this stay finite. */
const LARGEST = 1e150;
const bounded = (value: number): number => Math.min(LARGEST, Math.max(-LARGEST, value));

export function sampleOf(plan: Plan, axes: Axes, genes: Float64Array, merit: number, outputs?: Outputs): Sample {
  const score = outputs ? objectiveMerit(plan, outputs) : merit > scoreFloor(plan) ? merit : Number.NaN;
  const margins = Float64Array.from(outputs ? plan.limits : [], (limit) => bounded(margin(limit, outputs as Outputs)));
  return { genes, point: axes.locate(genes), merit, value: bounded(0 - score), margins };
}

/** Tames the long tail of bad scores, which would otherwise be all that a model saw. No score counts as the worst. */
export function warpedValues(samples: readonly Sample[]): Float64Array {
  const values = Float64Array.from(samples, ({ value }) => value);
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const [best = 0, worst = 0] = [sorted[0], sorted.at(-1)];
  const from = Math.floor(FITTED.warpQuantile * sorted.length);
  const unit = (sorted.find((value, rank) => rank >= from && value > best) ?? best + 1) - best || 1;
  const warp = (value: number): number => Math.log(1 + Math.min(LARGEST, (value - best) / unit));
  return values.map((value) => (Number.isNaN(value) ? warp(worst) + 0.5 : warp(value)));
}

/** Tames one limit's margins on both sides of 0. A sample that has none is just inside it if it is feasible. */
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

/** Takes the best few of the `ranked` samples, and then each time the one that is farthest from all that it has. */
export function spreadOut(ranked: readonly Sample[], count: number, axes: Axes, weights: Float64Array): Sample[] {
  if (ranked.length <= count) return [...ranked];
  const gaps = new Float64Array(ranked.length).fill(Number.POSITIVE_INFINITY);
  const taken: Sample[] = [];
  for (let next = 0; taken.length < count; ) {
    const { point } = ranked[next];
    taken.push(ranked[next]);
    gaps[next] = -1;
    for (let i = 0; i < ranked.length; i++) {
      if (gaps[i] > 0) gaps[i] = Math.min(gaps[i], axes.distance(point, ranked[i].point, weights));
      if (gaps[i] > gaps[next]) next = i;
    }
    if (taken.length < count / 8) next = taken.length;
  }
  return taken;
}
