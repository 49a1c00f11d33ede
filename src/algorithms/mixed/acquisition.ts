// This file rates a point by its expected improvement (Jones, Schonlau and Welch 1998), times its chance to meet the
// limits.
import type { Random } from "../../random/random.js";
import type { Axes } from "./axes.js";
import { GaussianProcess, type Kernel, type Regression } from "./process.js";
import { type Sample, type Warped, warpedMargins, warpsOf } from "./samples.js";

/**
 * This gives the logarithm of a point's promise. It may give anything up to `toBeat` for a point that does not beat
 * that.
 */
export type Acquisition = (point: Float64Array, toBeat: number) => number;

/** A model has only the limits that are broken most often, so that its cost is bounded. */
const MOST_LIMITS = 12;

/** This gives the logarithm of the mean of max(0, z + N) for a standard normal N, to about 1%, however far out z is. */
function logImprovement(z: number): number {
  const t = Math.abs(z);
  const tail = -0.5 * t * t - Math.log(2.5066 * (1 + t * t + (1.2533 * t) / (1 + 0.42 * t)));
  return z > 0 ? Math.log(z + Math.exp(tail)) : tail;
}

/** This gives the logarithm of the chance that z + N is above 0, to about 1%. */
function logChance(z: number): number {
  const t = Math.abs(z);
  const tail = -0.5 * t * t - Math.log(2.5066 * (0.661 * t + 0.339 * Math.sqrt(t * t + 5.51)));
  return z > 0 ? Math.log(1 - Math.exp(tail)) : tail;
}

const isFeasible = ({ value, margins }: Sample): boolean => !Number.isNaN(value) && margins.every((m) => m >= 0);

function brokenLimits(samples: readonly Sample[]): number[] {
  const counts = new Map<number, number>();
  for (const { margins } of samples)
    for (let k = 0; k < margins.length; k++) if (margins[k] < 0) counts.set(k, (counts.get(k) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_LIMITS)
    .map(([limit]) => limit);
}

/** This fits the values under each warp, and takes the one that makes the values themselves likeliest. */
function likeliest(model: GaussianProcess, warps: readonly Warped[]): Regression {
  const fits = warps.map(({ values, logSlope }) => {
    const regression = model.regress(values);
    return { regression, likelihood: logSlope - 0.5 * Math.log(regression.variance) };
  });
  return fits.reduce((best, other) => (other.likelihood > best.likelihood ? other : best)).regression;
}

export interface Evidence {
  samples: readonly Sample[];
  inFlight: readonly Float64Array[];
  /** An improvement is one on the best of these. */
  leaders: readonly Sample[];
  /** The fit teaches this kernel, whose prior is centred on `prior`. */
  kernel: Kernel;
  prior: Float64Array;
  /** The model's standard deviation is scaled by this. */
  doubt: number;
}

export function fitAcquisition(
  axes: Axes,
  random: Random,
  { samples, inFlight, leaders, kernel, prior, doubt }: Evidence,
): Acquisition {
  const n = samples.length;
  const points = [...samples.map(({ point }) => point), ...inFlight];
  const warps = warpsOf(samples);
  const columns = brokenLimits(samples).map((limit) => warpedMargins(samples, limit));
  const refit = () => {
    const model = new GaussianProcess(axes, kernel, points, n);
    const outputs = [likeliest(model, warps), ...columns.map((column) => model.regress(column))];
    // Updating the kernel costs as much as all the rest. One more sample changes a large model little, so it is done
    // less often.
    if (n * random.uniform() < 35) model.teach(kernel, prior, outputs);
    return { model, outputs };
  };
  // A small model is cheap, and each new sample changes it much, so it takes several steps.
  for (let steps = Math.min(4, 60 / n); steps >= 2; steps--) refit();
  const { model, outputs } = refit();
  const [objective, ...limits] = outputs;

  // The value to beat is the model's own at the best, which is free of noise. Points in flight count with their
  // forecasts.
  let best = Number.POSITIVE_INFINITY;
  const feasible = leaders.filter(isFeasible).map(({ point }) => point);
  for (const [k, point] of [...feasible, ...inFlight].entries()) {
    model.lookAt(point);
    if (k < feasible.length || limits.every((limit) => model.predict(limit) >= 0))
      best = Math.min(best, model.predict(objective));
  }

  const margins = new Float64Array(limits.length);
  return (point, toBeat) => {
    const mostDoubt = model.lookAt(point);
    const gain = best - model.predict(objective);
    const improvement = (share: number): number => {
      const deviation = doubt * Math.sqrt(objective.variance * share);
      // Until something is feasible, that is all that counts.
      return Number.isFinite(gain) ? Math.log(deviation) + logImprovement(gain / deviation) : 0;
    };
    if (improvement(mostDoubt) <= toBeat) return toBeat;
    for (let k = 0; k < limits.length; k++) margins[k] = model.predict(limits[k]);
    const share = model.doubt();
    let promise = improvement(share);
    for (let k = 0; k < limits.length; k++) promise += logChance(margins[k] / Math.sqrt(limits[k].variance * share));
    return promise;
  };
}
