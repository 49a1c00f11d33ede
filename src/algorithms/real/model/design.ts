// A design says where the scored points lie around a centre, and how the terms of a model tie their scores together.
import { gram, rowStart, timesTransposed, transposed } from "./matrix.js";

/**
 * A function is taken to be a plane plus these terms, each with a variance of its own:
 * - `sphere`, `separable` and `quadratic` are curvature that is the same in all directions, lies along the genes, or is
 *   of any kind.
 * - `cubic` is the next term of the Taylor series.
 * - `drift` is curvature that changes at random from place to place. It is the polyharmonic spline of degree 5, less
 *   its Taylor series of degree 2 at the centre.
 * - `noise` is what rounding, a solver's jitter or fine ripples add to each score.
 */
export const TERMS = ["sphere", "separable", "quadratic", "cubic", "drift", "noise"] as const;
export type Term = (typeof TERMS)[number];
export type Variances = Record<Term, number>;

export interface Design {
  n: number;
  count: number;
  /** Each row holds one coordinate of all the points. */
  columns: Float64Array;
  /** Each row is the direction, of length 1, in which one gene grows fastest. */
  genes: Float64Array;
  /** These are each point's squared length, and its squared move along each of the `genes`. */
  squares: Float64Array;
  geneSquares: Float64Array;
  /** These are the packed inner products of the points and of their `geneSquares`, and the covariance of `drift`. */
  inner: Float64Array;
  separable: Float64Array;
  drift: Float64Array;
}

/** Each row of `points` is a move from the centre, in coordinates in which the trust region is the unit ball. */
export function designOf(points: Float64Array, genes: Float64Array, n: number): Design {
  const count = points.length / n;
  const inner = gram(points, n);
  const squares = new Float64Array(count);
  for (let i = 0; i < count; i++) squares[i] = inner[rowStart(i) + i];
  const geneSquares = timesTransposed(points, genes, n);
  for (let i = 0; i < geneSquares.length; i++) geneSquares[i] *= geneSquares[i];
  const [separable, drift] = [gram(geneSquares, n), driftOf(inner, squares)];
  return { n, count, columns: transposed(points, n), genes, squares, geneSquares, inner, separable, drift };
}

function driftOf(inner: Float64Array, squares: Float64Array): Float64Array {
  const lengths = squares.map(Math.sqrt);
  const drift = new Float64Array(inner.length);
  for (let i = 0, cell = 0; i < squares.length; i++) {
    const a2 = squares[i];
    const a3 = a2 * lengths[i];
    for (let j = 0; j <= i; j++, cell++) {
      const product = inner[cell];
      const b2 = squares[j];
      const b3 = b2 * lengths[j];
      const d2 = Math.abs(a2 + b2 - 2 * product);
      const curved = (lengths[i] + lengths[j]) * (2.5 * a2 * b2 + 7.5 * product * product);
      drift[cell] = (a3 * a2 + b3 * b2 - d2 * d2 * Math.sqrt(d2) - 5 * product * (a3 + b3) + curved) / 12;
    }
  }
  return drift;
}

/** This gives the packed covariance of the points' rises above the centre. The centre's own noise is in all of them. */
export function covarianceOf(design: Design, variances: Variances): Float64Array {
  const { count, inner, separable, drift, squares } = design;
  const { sphere, separable: alongGenes, quadratic, cubic, drift: drifting, noise } = variances;
  const cells = new Float64Array(inner.length);
  for (let i = 0, cell = 0; i < count; i++) {
    for (let j = 0; j <= i; j++, cell++) {
      const product = inner[cell];
      const curved = sphere * squares[i] * squares[j] + alongGenes * separable[cell] + drifting * drift[cell];
      cells[cell] = curved + product * product * (quadratic + cubic * product) + noise;
    }
    // This keeps the matrix positive definite in spite of rounding, also where two points coincide.
    cells[cell - 1] += noise + 1e-12 * (cells[cell - 1] + quadratic);
  }
  return cells;
}

/** For each term, this gives the trace of its covariance times a packed matrix. */
export function tracesOf(design: Design, packed: Float64Array): Variances {
  const { count, inner, squares } = design;
  let [sphere, separable, quadratic, cubic, drift, noise] = [0, 0, 0, 0, 0, 0];
  for (let i = 0, cell = 0; i < count; i++) {
    for (let j = 0; j <= i; j++, cell++) {
      const weight = i === j ? packed[cell] : 2 * packed[cell];
      const product = inner[cell];
      sphere += weight * squares[i] * squares[j];
      separable += weight * design.separable[cell];
      quadratic += weight * product * product;
      cubic += weight * product * product * product;
      drift += weight * design.drift[cell];
      noise += 2 * packed[cell];
    }
  }
  return { sphere, separable, quadratic, cubic, drift, noise };
}
