// This is a Gaussian process with Matérn's 5/2 kernel and a weight for each axis (Rasmussen and Williams 2006).
import { cholesky, dotAt, inverseFrom, rowStart, solveLower, solveUpper } from "../real/model/matrix.js";
import type { Axes } from "./axes.js";
import { FITTED } from "./fitted.js";

/** A kernel is learnt a little with each fit, by resilient propagation (Riedmiller and Braun 1993). */
export interface Kernel {
  /** These are the logarithms of each axis's weight, and last that of the noise's share of the variance. */
  logs: Float64Array;
  /** This is the last change of each, whose sign and size decide the next. */
  changes: Float64Array;
}

/** This much noise keeps the covariance positive definite, however close the points are. */
const JITTER = 1e-8;
const [LEAST_CHANGE, MOST_CHANGE] = [0.04, 0.5];

export function priorKernel({ dimension, ordered }: Axes): Kernel {
  const logs = new Float64Array(dimension + 1).fill(FITTED.choiceWeight).fill(FITTED.orderedWeight, 0, ordered);
  logs[dimension] = FITTED.noise;
  return { logs, changes: new Float64Array(dimension + 1) };
}

export const weightsOf = ({ logs }: Kernel): Float64Array => logs.slice(0, -1).map(Math.exp);

function correlation(squareDistance: number): number {
  const r = Math.sqrt(5 * squareDistance);
  return (1 + r + (r * r) / 3) * Math.exp(-r);
}

/** A regression is one output of the process, fitted to its values at the points. */
export interface Regression {
  mean: number;
  variance: number;
  /** The prediction is the mean plus the sum of these times the correlations. */
  coefficients: Float64Array;
}

export class GaussianProcess {
  /** These are the correlations of the point that was last looked at. */
  private readonly correlations: Float64Array;
  private readonly weights: Float64Array;
  private readonly noise: number;
  private readonly distances: Float64Array;
  private readonly factor: Float64Array;

  /** The first `scored` points have values. The others are in flight, and only lower the variance around them. */
  constructor(
    private readonly axes: Axes,
    kernel: Kernel,
    private readonly points: readonly Float64Array[],
    private readonly scored: number,
  ) {
    const n = points.length;
    this.weights = weightsOf(kernel);
    this.noise = Math.exp(kernel.logs[axes.dimension]);
    this.correlations = new Float64Array(n);
    this.distances = new Float64Array(rowStart(n));
    this.factor = new Float64Array(rowStart(n));
    const { factor, distances, weights } = this;
    for (let jitter = JITTER; jitter === JITTER || !cholesky(factor, n); jitter *= 100) {
      for (let i = 0, cell = 0; i < n; i++) {
        for (let j = 0; j < i; j++, cell++) {
          distances[cell] = axes.distance(points[i], points[j], weights);
          factor[cell] = correlation(distances[cell]);
        }
        factor[cell++] = 1 + jitter + (i < scored ? this.noise : 0);
      }
    }
  }

  /** This takes the constant mean and the variance that make the values likeliest. */
  regress(values: Float64Array): Regression {
    const { factor, scored: n } = this;
    const ones = solveLower(factor, n, new Float64Array(n).fill(1));
    const whitened = solveLower(factor, n, values.slice());
    const mean = dotAt(ones, 0, whitened, 0, n) / dotAt(ones, 0, ones, 0, n);
    for (let i = 0; i < n; i++) whitened[i] -= mean * ones[i];
    const variance = Math.max(1e-12, dotAt(whitened, 0, whitened, 0, n) / n);
    return { mean, variance, coefficients: solveUpper(factor, n, whitened) };
  }

  /**
   * This selects the point for `predict` and `doubt`. It gives a cheap upper bound of `doubt`, from the nearest sample
   * alone.
   */
  lookAt(point: Float64Array): number {
    const { points, axes, weights, correlations } = this;
    let most = 0;
    for (let i = 0; i < points.length; i++) {
      correlations[i] = correlation(axes.distance(point, points[i], weights));
      if (correlations[i] > most) most = correlations[i];
    }
    return 1 - (most * most) / (1 + JITTER + this.noise);
  }

  predict({ mean, coefficients }: Regression): number {
    return mean + dotAt(coefficients, 0, this.correlations, 0, this.scored);
  }

  /**
   * This gives the share of the variance that is left at the point. It uses up the correlations, so `predict` comes
   * first.
   */
  doubt(): number {
    const { correlations, factor } = this;
    solveLower(factor, correlations.length, correlations);
    return Math.max(JITTER, 1 - dotAt(correlations, 0, correlations, 0, correlations.length));
  }

  /** This moves the kernel one step up the likelihood of the outputs, times a prior that is centred on `prior`. */
  teach({ logs, changes }: Kernel, prior: Float64Array, outputs: readonly Regression[]): void {
    const slopes = this.likelihoodSlopes(outputs);
    for (let k = 0; k < logs.length; k++) {
      const spread = k < logs.length - 1 ? FITTED.weightSpread : FITTED.noiseSpread;
      const direction = slopes[k] > (logs[k] - prior[k]) / (spread * spread) ? 1 : -1;
      const size = Math.abs(changes[k] || 0.25) * (changes[k] * direction < 0 ? 0.5 : 1.3);
      changes[k] = direction * Math.min(MOST_CHANGE, Math.max(LEAST_CHANGE, size));
      logs[k] += changes[k];
    }
  }

  private likelihoodSlopes(outputs: readonly Regression[]): Float64Array {
    const { points, distances, weights, scored: n } = this;
    const { dimension, ordered } = this.axes;
    const residual = inverseFrom(this.factor, n);
    for (const { coefficients, variance } of outputs) {
      for (let i = 0, cell = 0; i < n; i++) {
        const scaled = coefficients[i] / (variance * outputs.length);
        for (let j = 0; j <= i; j++) residual[cell++] -= scaled * coefficients[j];
      }
    }
    const slopes = new Float64Array(dimension + 1);
    for (let i = 0, cell = 0; i < n; i++) {
      const a = points[i];
      for (let j = 0; j < i; j++, cell++) {
        const b = points[j];
        const r = Math.sqrt(5 * distances[cell]);
        const pull = (5 / 6) * residual[cell] * (1 + r) * Math.exp(-r);
        for (let axis = 0; axis < ordered; axis++) {
          const gap = a[axis] - b[axis];
          slopes[axis] += pull * gap * gap;
        }
        for (let axis = ordered; axis < dimension; axis++) slopes[axis] += pull * +(a[axis] !== b[axis]);
      }
      slopes[dimension] -= 0.5 * this.noise * residual[cell++];
    }
    for (let axis = 0; axis < dimension; axis++) slopes[axis] *= weights[axis];
    return slopes;
  }
}
