import { FAILED, type Goal } from "../population/population.js";
import type { Selection } from "./scope.js";
import { Wheel } from "./wheel.js";

/** The selections here need to know this of the valid merits, once those are mapped onto [0, 1]. */
interface Spread {
  worst: number;
  best: number;
  count: number;
  mean: number;
}

/**
 * Makes a selection whose weights follow from where each merit lies between the worst and the best. Working on that
 * share, not on the merit, keeps huge and tiny scores from overflowing or vanishing. A failed individual has no weight.
 */
function byShare(reweigh: (shares: Float64Array, merits: Float64Array, spread: Spread) => void): Selection {
  return Wheel.selection((merits, weights) => {
    let worst = Number.POSITIVE_INFINITY;
    let best = FAILED;
    for (let row = 0; row < merits.length; row++) {
      const merit = merits[row];
      if (merit > best) best = merit;
      if (merit < worst && merit > FAILED) worst = merit;
    }
    const scale = Number.isFinite(best - worst) ? 1 : 0.5;
    const range = best * scale - worst * scale;
    if (!(range > 0 && range < Number.POSITIVE_INFINITY)) {
      // If all are alike, all have failed, or some are infinitely good, the best share the wheel evenly.
      for (let row = 0; row < merits.length; row++) weights[row] = +(merits[row] === best);
      return;
    }
    let count = 0;
    let sum = 0;
    for (let row = 0; row < merits.length; row++) {
      const valid = merits[row] > FAILED;
      weights[row] = valid ? (merits[row] * scale - worst * scale) / range : 0;
      sum += weights[row];
      count += +valid;
    }
    reweigh(weights, merits, { worst, best, count, mean: sum / count });
  });
}

/** Adds `offset` to the share of every valid individual, stopping at 0. */
function shift(shares: Float64Array, merits: Float64Array, offset: number): void {
  for (let row = 0; row < shares.length; row++) {
    if (merits[row] > FAILED) shares[row] = Math.max(0, shares[row] + offset);
  }
}

export function roulette(goal: Goal): Selection {
  return byShare((shares, merits, { worst, best }) => {
    if (goal === "maximize" && worst > 0) shift(shares, merits, worst / (best - worst));
  });
}

/** With the offset 1 - 2 mean, the best weighs twice the mean. A negative offset would sink the worst below 0. */
export function linearScaling(): Selection {
  return byShare((shares, merits, { mean }) => {
    if (mean < 0.5) shift(shares, merits, 1 - 2 * mean);
  });
}

export function sigma(): Selection {
  return byShare((shares, merits, { mean, count }) => {
    let squares = 0;
    for (let row = 0; row < shares.length; row++) {
      if (merits[row] > FAILED) squares += (shares[row] - mean) * (shares[row] - mean);
    }
    shift(shares, merits, 2 * Math.sqrt(squares / (count - 1)) - mean);
  });
}
