// This file fits a quadratic to the scores around a centre, by Gaussian-process regression. The slopes are free, and
// the variances of the other terms are learnt from the points. So the model interpolates a smooth function with as
// little curvature as will do, as NEWUOA's does (Powell 2006), and it averages over a rough one.
import { FITTED } from "../fitted.js";
import { covarianceOf, type Design, TERMS, tracesOf, type Variances } from "./design.js";
import {
  cholesky,
  dotAt,
  gram,
  inverseFrom,
  rowStart,
  solveLower,
  solveUpper,
  timesTransposed,
  transposed,
  unpacked,
} from "./matrix.js";

/** The function is g'u + u'Hu/2. */
export interface Quadratic {
  gradient: Float64Array;
  hessian: Float64Array;
}

/** This gives u'Hu/2. */
export function bendAt({ hessian }: Quadratic, u: Float64Array): number {
  const n = u.length;
  let sum = 0;
  for (let i = 0; i < n; i++) sum += u[i] * dotAt(hessian, i * n, u, 0, n);
  return sum / 2;
}

export const valueAt = (model: Quadratic, u: Float64Array): number =>
  dotAt(model.gradient, 0, u, 0, u.length) + bendAt(model, u);

/**
 * A regression is factorised once, and then fits any number of outputs of the same points. It takes an output as
 * `rises`, which are its values at the points less that at the centre.
 */
export class Regression {
  private constructor(
    private readonly design: Design,
    private readonly variances: Variances,
    /** These are the Cholesky factor of the rises' covariance, and the design's columns divided by it. */
    private readonly factor: Float64Array,
    private readonly whitened: Float64Array,
    /** This is the Cholesky factor of the inverse of the gradient's covariance. */
    private readonly precision: Float64Array,
  ) {}

  /** The result is undefined if the numbers have overflowed, or if all the points lie on the centre. */
  static of(design: Design, variances: Variances): Regression | undefined {
    const { n, count } = design;
    const factor = covarianceOf(design, variances);
    if (!cholesky(factor, count)) return undefined;
    const whitened = solveLower(factor, count, design.columns.slice());
    const precision = gram(whitened, count);
    // The ridge leaves the slope at 0 in a direction that no point has explored.
    const ridge = 1e-13 * dotAt(whitened, 0, whitened, 0, whitened.length);
    for (let i = 0; i < n; i++) precision[rowStart(i) + i] += ridge;
    return cholesky(precision, n) ? new Regression(design, variances, factor, whitened, precision) : undefined;
  }

  fit(rises: Float64Array): Quadratic {
    const { n, count, columns, genes, geneSquares, squares } = this.design;
    const { sphere, separable, quadratic } = this.variances;
    const { gradient, residuals } = this.project(rises);
    const weights = solveUpper(this.factor, count, residuals);
    const weighted = new Float64Array(count);
    const bends = new Float64Array(n);
    for (let k = 0; k < count; k++)
      for (let i = 0; i < n; i++) bends[i] += separable * weights[k] * geneSquares[k * n + i];
    const round = sphere * dotAt(weights, 0, squares, 0, count);
    const hessian = new Float64Array(n * n);
    for (let i = 0; i < n; i++) {
      for (let k = 0; k < count; k++) weighted[k] = quadratic * columns[i * count + k] * weights[k];
      for (let j = 0; j <= i; j++) {
        let cell = dotAt(weighted, 0, columns, j * count, count) + (i === j ? round : 0);
        for (let k = 0; k < n; k++) cell += bends[k] * genes[k * n + i] * genes[k * n + j];
        hessian[i * n + j] = 2 * cell;
        hessian[j * n + i] = 2 * cell;
      }
    }
    return { gradient, hessian };
  }

  /** This gives the factor on all the variances under which the rises are most likely. */
  scaleOf(rises: Float64Array): number {
    const { n, count } = this.design;
    const { residuals } = this.project(rises);
    return dotAt(residuals, 0, residuals, 0, count) / Math.max(1, count - n);
  }

  /** The covariance is given up to the factor of `scaleOf`. */
  gradientCovariance(): Float64Array {
    const { n } = this.design;
    return unpacked(inverseFrom(this.precision, n), n);
  }

  /**
   * This gives variances under which the rises are more likely, by one of MacKay's updates (1992) of the restricted
   * likelihood. The largest of them is 1.
   */
  learn(rises: Float64Array): Variances {
    const { design, variances, factor } = this;
    const { n, count } = design;
    const scale = this.scaleOf(rises);
    if (count < n + 2 || !(scale > 0)) return variances;
    const weights = solveUpper(factor, count, this.project(rises).residuals);
    const slopes = solveLower(this.precision, n, transposed(solveUpper(factor, count, this.whitened.slice()), count));
    const expected = inverseFrom(factor, count);
    const found = new Float64Array(expected.length);
    for (let i = 0, cell = 0; i < count; i++) {
      for (let j = 0; j <= i; j++, cell++) {
        expected[cell] -= dotAt(slopes, i * n, slopes, j * n, n);
        found[cell] = (weights[i] * weights[j]) / scale;
      }
    }
    const [explained, freedom] = [tracesOf(design, found), tracesOf(design, expected)];
    // `spare` pulls a variance that explains nothing slowly upwards, so that its term can come back when it is needed.
    const { spare, revival, leastQuadratic, mostNoise } = FITTED.model.learning;
    const next = TERMS.map((term) => {
      const variance = variances[term];
      const change = (variance * explained[term] + spare) / (Math.max(0, variance * freedom[term]) + spare / revival);
      return variance * Math.min(30, Math.max(0.03, change));
    });
    const most = Math.max(...next);
    if (!(most > 0 && most < Number.POSITIVE_INFINITY)) return variances;
    const learnt = { ...variances };
    for (const [k, term] of TERMS.entries()) learnt[term] = Math.max(1e-30, next[k] / most);
    // Without a least variance for general curvature, the fit explains a curved valley as a sphere with noise, and the
    // region never takes the valley's shape.
    if (count > 3 * n) learnt.quadratic = Math.max(learnt.quadratic, (leastQuadratic * learnt.sphere) / n);
    learnt.noise = Math.min(learnt.noise, mostNoise);
    return learnt;
  }

  private project(rises: Float64Array): { gradient: Float64Array; residuals: Float64Array } {
    const { n, count } = this.design;
    const { whitened, precision } = this;
    const residuals = solveLower(this.factor, count, rises.slice());
    const gradient = solveUpper(precision, n, solveLower(precision, n, timesTransposed(residuals, whitened, count)));
    for (let i = 0; i < n; i++) for (let k = 0; k < count; k++) residuals[k] -= gradient[i] * whitened[i * count + k];
    return { gradient, residuals };
  }
}
