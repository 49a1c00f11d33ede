// Fits ARIMA models by exact maximum likelihood: an ARMA model of the differenced series, with a mean for d = 0, a
// drift for d = 1 and neither above.
import { climb, type Peak } from "./climb.js";
import { type Arma, ArmaLikelihood } from "./likelihood.js";

export type Order = [p: number, d: number, q: number];

export interface Fit extends Arma {
  /** The smaller the better. */
  bic: number;
  /** One for each value of the series, as in the paper: 0 for the first d, which differencing uses up. */
  residuals: number[];
}

/** Gives the function that fits an order to this series, or returns undefined for one that cannot be fitted. */
export function arimaFitter(series: readonly number[]): (order: Order) => Fit | undefined {
  const peaks = new Map<string, Peak>();

  /**
   * The likelihood has many peaks, so the climb starts from white noise and from both models with one term less. A
   * larger model then never fits worse than one that it contains, whichever was asked for first.
   */
  function highestPeak(values: Float64Array, [p, d, q]: Order): Peak {
    const known = peaks.get(`${p} ${d} ${q}`);
    if (known) return known;
    const starts = [new Array<number>(p + q).fill(0)];
    if (p > 0) starts.push(highestPeak(values, [p - 1, d, q]).at.toSpliced(p - 1, 0, 0));
    if (q > 0) starts.push([...highestPeak(values, [p, d, q - 1]).at, 0]);
    const likelihood = new ArmaLikelihood(values, p, q, d < 2);
    const peak = starts
      .map((start) => climb((x) => modelAt(likelihood, p, x).logLikelihood, start))
      .reduce((best, other) => (other.height > best.height || Number.isNaN(best.height) ? other : best));
    peaks.set(`${p} ${d} ${q}`, peak);
    return peak;
  }

  return ([p, d, q]) => {
    const values = differenced(Float64Array.from(series), d);
    const parameters = p + q + (d < 2 ? 1 : 0) + 1;
    // With hardly more values than parameters, or no noise at all, the likelihood has no maximum.
    if (values.length < 2 * parameters || values.every((value) => value === values[0])) return undefined;
    const likelihood = new ArmaLikelihood(values, p, q, d < 2);
    const model = modelAt(likelihood, p, highestPeak(values, [p, d, q]).at);
    const bic = parameters * Math.log(values.length) - 2 * model.logLikelihood;
    const residuals = [...new Array<number>(d).fill(0), ...likelihood.residuals()];
    return Number.isFinite(bic) ? { ...model, bic, residuals } : undefined;
  };
}

/** An AR partial must stay short of 1. An MA partial may reach it, and does when a series is differenced too often. */
function modelAt(likelihood: ArmaLikelihood, p: number, x: number[]): Arma {
  return likelihood.at(x.slice(0, p).map(Math.tanh), x.slice(p).map(Math.sin));
}

function differenced(values: Float64Array, times: number): Float64Array {
  if (times === 0) return values;
  const steps = values.slice(1).map((value, t) => value - values[t]);
  return differenced(steps, times - 1);
}
