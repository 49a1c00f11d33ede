export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Adds `factor * vector` to `sum`, in place. */
export function addTo(sum: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * vector[i];
}

export function largest(vector: Float64Array): number {
  return vector.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
}

/** Factors a small matrix, by elimination with row pivoting. A singular one gives solutions that are not finite. */
export function solver(matrix: readonly Float64Array[]): (right: Float64Array) => Float64Array {
  const size = matrix.length;
  const rows = matrix.map((row) => row.slice());
  const order = matrix.map((_, i) => i);
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    [order[k], order[pivot]] = [order[pivot], order[k]];
    for (let i = k + 1; i < size; i++) {
      rows[i][k] /= rows[k][k];
      for (let j = k + 1; j < size; j++) rows[i][j] -= rows[i][k] * rows[k][j];
    }
  }
  return (right) => {
    const x = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      x[i] = right[order[i]];
      for (let j = 0; j < i; j++) x[i] -= rows[i][j] * x[j];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < size; j++) x[i] -= rows[i][j] * x[j];
      x[i] /= rows[i][i];
    }
    return x;
  };
}
