// This estimation-of-distribution algorithm (EDA) has a mean and a spread for each gene, which move towards the better
// part of each sample. It averages over many scores, so it sees a slope through noise, and it crosses a wide space in
// fewer generations than a climb.
import { confine, type Space } from "../../genome/genome.js";
import type { Random } from "../../random/random.js";
import type { Individual } from "./climb.js";
import { bell } from "./moves/neighbourhood.js";

/** Ranges are wide if their mean is above this. */
const WIDE = 30;
const BETTER_SHARE = 0.25;
const SPREAD_RATE = 0.6;
const MIGRANT_PULL = 0.15;

export interface Eda {
  mean: Float64Array;
  spread: Float64Array;
  /** This many samples held no new best. */
  misses: number;
}

/** This makes a distribution over the whole space, if one is likely to pay there. */
export function edaFor({ type, lower, upper, length }: Space, noisy: boolean): Eda | null {
  const wide = upper.reduce((sum, high, gene) => sum + high - lower[gene], 0) > WIDE * length;
  if (type === "permutation" || !(noisy || wide)) return null;
  return {
    mean: lower.map((low, gene) => (low + upper[gene]) / 2),
    spread: lower.map((low, gene) => Math.max(0, upper[gene] - low - 1) / 6),
    misses: 0,
  };
}

/** Samples are rounded at random, so the mean of a bit is its chance of being 1. */
export function sample({ mean, spread }: Eda, space: Space, random: Random): Float64Array {
  const genes = new Float64Array(space.length);
  for (let gene = 0; gene < genes.length; gene++) {
    const offset = spread[gene] > 0 ? spread[gene] * bell(random) : 0;
    genes[gene] = confine(space, gene, mean[gene] + offset + random.uniform() - 0.5);
  }
  return genes;
}

export function updateEda(
  { mean, spread }: Eda,
  { lower, upper, length }: Space,
  sampled: readonly Individual[],
): void {
  const ranked = sampled.toSorted((a, b) => b.merit - a.merit || 0);
  const count = Math.ceil(ranked.length * BETTER_SHARE);
  // A small sample of many bits would fix them by chance.
  const bitRate = Math.min(1, (0.7 * count) / Math.sqrt(length));
  // The mean stays this far inside the bounds, so that a gene at a bound can still change.
  const margin = 1 / Math.max(2, length);
  for (let gene = 0; gene < length; gene++) {
    let [shift, better, all] = [0, 0, 0];
    for (let rank = 0; rank < ranked.length; rank++) {
      const offset = ranked[rank].genes[gene] - mean[gene];
      all += (offset * offset) / ranked.length;
      if (rank >= count) continue;
      shift += offset / count;
      better += (offset * offset) / count;
    }
    const range = upper[gene] - lower[gene];
    const inset = Math.min(margin, range / 2);
    const moved = mean[gene] + (range > 1 ? 1 : bitRate) * shift;
    mean[gene] = Math.min(upper[gene] - inset, Math.max(lower[gene] + inset, moved));
    if (all > 0) spread[gene] = Math.min(range, spread[gene] * Math.sqrt(1 + SPREAD_RATE * (better / all - 1)));
  }
}

/** The distribution moves a little towards a migrant, so that islands pool their scores. */
export function shiftTowards({ mean }: Eda, genes: Float64Array): void {
  for (let gene = 0; gene < mean.length; gene++) mean[gene] += MIGRANT_PULL * (genes[gene] - mean[gene]);
}
