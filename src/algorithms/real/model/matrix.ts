// The models are made of small dense matrices. Each is one array, row after row. A symmetric or triangular one
// that is called packed holds only its lower triangle.

/** This gives the inner product of `count` numbers of `a` from `i` on, and of `b` from `j` on. */
export function dotAt(a: Float64Array, i: number, b: Float64Array, j: number, count: number): number {
  let even = 0;
  let odd = 0;
  let k = 0;
  for (; k + 1 < count; k += 2) {
    even += a[i + k] * b[j + k];
    odd += a[i + k + 1] * b[j + k + 1];
  }
  return k < count ? even + odd + a[i + k] * b[j + k] : even + odd;
}

export const norm = (vector: Float64Array): number => Math.sqrt(dotAt(vector, 0, vector, 0, vector.length));

export function scaled(cells: Float64Array, factor: number): Float64Array {
  const result = cells.slice();
  for (let i = 0; i < result.length; i++) result[i] *= factor;
  return result;
}

export function diagonal(n: number, entry: (i: number) => number): Float64Array {
  const matrix = new Float64Array(n * n);
  for (let i = 0; i < n; i++) matrix[i * n + i] = entry(i);
  return matrix;
}

/** This gives A B', where the rows of both have `n` numbers. With one row in `a`, that is B times the vector `a`. */
export function timesTransposed(a: Float64Array, b: Float64Array, n: number): Float64Array {
  const rows = a.length / n;
  const columns = b.length / n;
  const product = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) product[i * columns + j] = dotAt(a, i * n, b, j * n, n);
  return product;
}

/** The rows of the `matrix` have `n` numbers. */
export function transposed(matrix: Float64Array, n: number): Float64Array {
  const rows = matrix.length / n;
  const result = new Float64Array(matrix.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < n; j++) result[j * rows + i] = matrix[i * n + j];
  return result;
}

/** Row `i` of a packed matrix starts here. One with `n` rows has `rowStart(n)` cells. */
export const rowStart = (i: number): number => (i * (i + 1)) >> 1;

/** This gives the inner products of the rows, packed. */
export function gram(rows: Float64Array, n: number): Float64Array {
  const m = rows.length / n;
  const products = new Float64Array(rowStart(m));
  for (let i = 0, cell = 0; i < m; i++)
    for (let j = 0; j <= i; j++) products[cell++] = dotAt(rows, i * n, rows, j * n, n);
  return products;
}

/** This overwrites a packed matrix with its Cholesky factor L. The result is false if it has none. */
export function cholesky(packed: Float64Array, n: number): boolean {
  for (let i = 0, row = 0; i < n; row += ++i) {
    substitute(packed, i, packed, row);
    const rest = packed[row + i] - dotAt(packed, row, packed, row, i);
    if (!(rest > 0 && rest < Number.POSITIVE_INFINITY)) return false;
    packed[row + i] = Math.sqrt(rest);
  }
  return true;
}

/** This is forward substitution. Most of a fit's time goes here, so two rows of the factor share each pass. */
function substitute(factor: Float64Array, n: number, x: Float64Array, at: number): void {
  let i = 0;
  let row = 0;
  for (; i + 1 < n; row += 2 * i + 3, i += 2) {
    const next = row + i + 1;
    let first = x[at + i];
    let second = x[at + i + 1];
    for (let j = 0; j < i; j++) {
      const known = x[at + j];
      first -= factor[row + j] * known;
      second -= factor[next + j] * known;
    }
    x[at + i] = first / factor[row + i];
    x[at + i + 1] = (second - factor[next + i] * x[at + i]) / factor[next + i + 1];
  }
  if (i < n) x[at + i] = (x[at + i] - dotAt(factor, row, x, at, i)) / factor[row + i];
}

/** This solves L x = b in place, for each row b of `rights`. */
export function solveLower(factor: Float64Array, n: number, rights: Float64Array): Float64Array {
  for (let at = 0; at < rights.length; at += n) substitute(factor, n, rights, at);
  return rights;
}

/** This solves L' x = b in place, for each row b of `rights`. */
export function solveUpper(factor: Float64Array, n: number, rights: Float64Array): Float64Array {
  for (let at = 0; at < rights.length; at += n) {
    for (let i = n - 1; i >= 0; i--) {
      const row = rowStart(i);
      const x = rights[at + i] / factor[row + i];
      rights[at + i] = x;
      for (let j = 0; j < i; j++) rights[at + j] -= factor[row + j] * x;
    }
  }
  return rights;
}

/** This gives the inverse of L L', packed. */
export function inverseFrom(factor: Float64Array, n: number): Float64Array {
  const columns = new Float64Array(n * n);
  for (let j = 0; j < n; j++) {
    for (let i = j, row = rowStart(j); i < n; row += ++i)
      columns[j * n + i] = (+(i === j) - dotAt(factor, row + j, columns, j * n + j, i - j)) / factor[row + i];
  }
  const inverse = new Float64Array(rowStart(n));
  for (let i = 0, cell = 0; i < n; i++)
    for (let j = 0; j <= i; j++) inverse[cell++] = dotAt(columns, i * n + i, columns, j * n + i, n - i);
  return inverse;
}

export function unpacked(packed: Float64Array, n: number): Float64Array {
  const matrix = new Float64Array(n * n);
  for (let i = 0, cell = 0; i < n; i++) {
    for (let j = 0; j <= i; j++, cell++) {
      matrix[i * n + j] = packed[cell];
      matrix[j * n + i] = packed[cell];
    }
  }
  return matrix;
}

export interface Eigen {
  values: Float64Array;
  /** Each row is an eigenvector of length 1. */
  vectors: Float64Array;
}

/** This decomposes a symmetric matrix by Jacobi's rotations, to the few digits that a fitted matrix has. */
export function eigen(matrix: Float64Array, n: number): Eigen {
  const a = matrix.slice();
  const vectors = diagonal(n, () => 1);
  for (let sweep = 0, turned = true; turned && sweep < 12; sweep++) {
    turned = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const off = a[p * n + q];
        const first = a[p * n + p];
        const second = a[q * n + q];
        if (!(off * off > 1e-5 * Math.abs(first * second))) continue;
        turned = true;
        const gap = (second - first) / (2 * off);
        const tan = (gap < 0 ? -1 : 1) / (Math.abs(gap) + Math.sqrt(1 + gap * gap));
        const cos = 1 / Math.sqrt(1 + tan * tan);
        rotate(vectors, n, p, q, cos, tan * cos);
        rotate(a, n, p, q, cos, tan * cos);
        a[p * n + p] = first - tan * off;
        a[q * n + q] = second + tan * off;
        a[p * n + q] = 0;
        a[q * n + p] = 0;
        for (let k = 0; k < n; k++) {
          a[k * n + p] = a[p * n + k];
          a[k * n + q] = a[q * n + k];
        }
      }
    }
  }
  return { values: new Float64Array(n).map((_, i) => a[i * n + i]), vectors };
}

function rotate(rows: Float64Array, n: number, p: number, q: number, cos: number, sin: number): void {
  for (let k = 0; k < n; k++) {
    const first = rows[p * n + k];
    rows[p * n + k] = cos * first - sin * rows[q * n + k];
    rows[q * n + k] = sin * first + cos * rows[q * n + k];
  }
}
