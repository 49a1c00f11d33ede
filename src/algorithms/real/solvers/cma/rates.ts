// These rates follow table 1 of Hansen, "The CMA Evolution Strategy: A Tutorial" (2016).
import { MOST_GENES_IN_FULL } from "../covariance.js";

/** These are the constants of CMA-ES for one number of genes and of offspring. */
export interface Rates {
  /** The weights are by rank. The positive ones add up to 1, and the negative ones make the update active. */
  weights: Float64Array;
  /** This is the effective number of parents. */
  muEff: number;
  cSigma: number;
  dSigma: number;
  cC: number;
  c1: number;
  cMu: number;
}

export const usualOffspring = (n: number): number => 4 + Math.floor(3 * Math.log(n));

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const muEffOf = (weights: number[]): number => sum(weights) ** 2 / sum(weights.map((weight) => weight * weight));

export function ratesFor(n: number, lambda: number): Rates {
  const raw = Array.from({ length: lambda }, (_, rank) => Math.log((lambda + 1) / 2 / (rank + 1)));
  const [good, bad] = [raw.filter((weight) => weight > 0), raw.filter((weight) => weight < 0)];
  const muEff = muEffOf(good);
  // A diagonal has fewer numbers to learn, and so can learn them faster. The 1.5, and the 0.85 in the damping,
  // are ours: they trade a little of the tutorial's caution for speed, which restarts make up for.
  const rateFactor = n > MOST_GENES_IN_FULL ? (n + 2) / 3 : 1.5;
  const c1 = (rateFactor * 2) / ((n + 1.3) ** 2 + muEff);
  const cMu = Math.min(1 - c1, (rateFactor * 2 * (muEff - 1.75 + 1 / muEff)) / ((n + 2) ** 2 + muEff));
  const negativeTotal = Math.min(
    1 + c1 / cMu,
    1 + (2 * muEffOf(bad)) / (muEff + 2),
    (1 - c1 - cMu) / (n > MOST_GENES_IN_FULL ? 20 : n) / cMu,
  );
  const [up, down] = [1 / sum(good), -negativeTotal / sum(bad)];
  const cSigma = (muEff + 2) / (n + muEff + 3);
  return {
    weights: Float64Array.from(raw, (weight) => weight * (weight > 0 ? up : down)),
    muEff,
    cSigma,
    dSigma: 0.85 * (1 + 2 * Math.max(0, Math.sqrt((muEff - 1) / (n + 1)) - 1) + cSigma),
    cC: (4 + muEff / n) / (n + 4 + (2 * muEff) / n),
    c1,
    cMu,
  };
}
