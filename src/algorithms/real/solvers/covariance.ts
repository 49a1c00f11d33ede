/** Past this many genes only the variances are learnt (Ros and Hansen 2008): a full matrix would cost their square. */
export const MOST_GENES_IN_FULL = 100;

/**
 * This holds a covariance matrix and its Cholesky factor: lower triangles, row after row, or else the diagonals alone.
 */
export interface Covariance {
  full: boolean;
  cells: Float64Array;
  factor: Float64Array;
}

const diagonalAt = (full: boolean, i: number): number => (full ? (i * (i + 3)) / 2 : i);

export function identity(n: number): Covariance {
  const full = n <= MOST_GENES_IN_FULL;
  const cells = new Float64Array(diagonalAt(full, n - 1) + 1);
  for (let i = 0; i < n; i++) cells[diagonalAt(full, i)] = 1;
  return { full, cells, factor: cells.slice() };
}

/**
 * This scales a shape to a covariance whose widest deviation is 1, and widens any direction that has all but collapsed.
 */
export function shapedLike(shape: Float64Array, n: number): Covariance {
  const cells = shape.slice();
  const covariance = { full: true, cells, factor: shape.slice() };
  const most = widest(covariance, n) ** 2;
  for (let cell = 0; cell < cells.length; cell++) cells[cell] /= most;
  for (let i = 0; i < n; i++) cells[diagonalAt(true, i)] += 1e-8;
  return factorise(covariance, n) ? covariance : identity(n);
}

/** This gives the largest standard deviation of any gene. */
export function widest({ full, cells }: Covariance, n: number): number {
  let most = 0;
  for (let i = 0; i < n; i++) most = Math.max(most, cells[diagonalAt(full, i)]);
  return Math.sqrt(most);
}

/** This raises a gene's standard deviation to `deviation`, if it is lower. */
export function widenTo({ full, cells }: Covariance, gene: number, deviation: number): void {
  cells[diagonalAt(full, gene)] = Math.max(cells[diagonalAt(full, gene)], deviation * deviation);
}

/** This multiplies the `n` independent normal numbers from `at` on by the factor, so that they have this covariance. */
export function correlate({ full, factor }: Covariance, n: number, from: Float64Array, to: Float64Array, at: number) {
  for (let i = 0, cell = 0; i < n; i++) {
    let sum = 0;
    for (let j = full ? 0 : i; j <= i; j++) sum += factor[cell++] * from[at + j];
    to[at + i] = sum;
  }
}

/** This adds `weight` times the outer product of the `n` numbers from `at` on. */
export function addOuter(
  { full, cells }: Omit<Covariance, "factor">,
  n: number,
  weight: number,
  vectors: Float64Array,
  at: number,
) {
  for (let i = 0, cell = 0; i < n; i++) {
    const scaled = weight * vectors[at + i];
    for (let j = full ? 0 : i; j <= i; j++) cells[cell++] += scaled * vectors[at + j];
  }
}

/** This brings the factor up to date. It gives false if rounding has left the matrix without one. */
export function factorise({ full, cells, factor }: Covariance, n: number): boolean {
  if (!full) {
    for (let i = 0; i < n; i++) factor[i] = Math.sqrt(Math.max(0, cells[i]));
    return factor.every((deviation) => deviation > 0);
  }
  for (let i = 0, row = 0; i < n; row += ++i) {
    for (let j = 0, other = 0; j <= i; other += ++j) {
      let rest = cells[row + j];
      for (let k = 0; k < j; k++) rest -= factor[row + k] * factor[other + k];
      if (j === i && !(rest > 0)) return false;
      factor[row + j] = j === i ? Math.sqrt(rest) : rest / factor[other + j];
    }
  }
  return true;
}

/**
 * This solves a symmetric system that is given by its lower triangle. It gives undefined unless it is positive
 * definite.
 */
export function solve(cells: Float64Array, right: Float64Array): Float64Array | undefined {
  const n = right.length;
  const factor = new Float64Array(cells.length);
  if (!factorise({ full: true, cells, factor }, n)) return undefined;
  const x = right.slice();
  for (let i = 0, row = 0; i < n; row += ++i) {
    for (let j = 0; j < i; j++) x[i] -= factor[row + j] * x[j];
    x[i] /= factor[row + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    const row = (i * (i + 1)) / 2;
    x[i] /= factor[row + i];
    for (let j = 0; j < i; j++) x[j] -= factor[row + j] * x[i];
  }
  return x;
}
