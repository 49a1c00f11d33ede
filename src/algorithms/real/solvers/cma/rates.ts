// After Hansen, "The CMA Evolution Strategy: A Tutorial" (2016), table 1.
import { MOST_GENES_IN_FULL } from "../covariance.js";

/** The constants of CMA-ES for one number of genes and of offspring. */
export interface Rates {
  /** By rank. The positive ones add up to 1, and the negative ones make the update active. */
  weights: Float64Array;
  /** The effective number of parents. */
  mass: number;
  stepPath: number;
  damping: number;
  shapePath: number;
  rankOne: number;
  rankMu: number;
}

export const usualOffspring = (n: number): number => 4 + Math.floor(3 * Math.log(n));

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const massOf = (weights: number[]): number => sum(weights) ** 2 / sum(weights.map((weight) => weight * weight));

export function ratesFor(n: number, offspring: number): Rates {
  const raw = Array.from({ length: offspring }, (_, rank) => Math.log((offspring + 1) / 2 / (rank + 1)));
  const [good, bad] = [raw.filter((weight) => weight > 0), raw.filter((weight) => weight < 0)];
  const mass = massOf(good);
  // A diagonal has fewer numbers to learn, and so can learn them faster. The 1.5, and the 0.85 in the damping,
  // are ours: they trade a little of the tutorial's caution for speed, which restarts make up for.
  const haste = n > MOST_GENES_IN_FULL ? (n + 2) / 3 : 1.5;
  const rankOne = (haste * 2) / ((n + 1.3) ** 2 + mass);
  const rankMu = Math.min(1 - rankOne, (haste * 2 * (mass - 1.75 + 1 / mass)) / ((n + 2) ** 2 + mass));
  const against = Math.min(
    1 + rankOne / rankMu,
    1 + (2 * massOf(bad)) / (mass + 2),
    (1 - rankOne - rankMu) / (n > MOST_GENES_IN_FULL ? 20 : n) / rankMu,
  );
  const [up, down] = [1 / sum(good), -against / sum(bad)];
  const stepPath = (mass + 2) / (n + mass + 3);
  return {
    weights: Float64Array.from(raw, (weight) => weight * (weight > 0 ? up : down)),
    mass,
    stepPath,
    damping: 0.85 * (1 + 2 * Math.max(0, Math.sqrt((mass - 1) / (n + 1)) - 1) + stepPath),
    shapePath: (4 + mass / n) / (n + 4 + (2 * mass) / n),
    rankOne,
    rankMu,
  };
}
