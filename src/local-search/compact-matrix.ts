import { addTo, dot, solver } from "./algebra.js";

/**
 * Holds the limited-memory BFGS matrix in compact form (Byrd, Nocedal and Schnabel 1994): B = theta (I - W K^-1 W').
 * For each step s and change in gradient y, oldest first, W has the columns y / theta and s. With theta outside, W and
 * K have no units.
 */
export class CompactMatrix {
  theta = 1;
  /** The columns are y, s, y, s, ... Their inner products are kept over all genes, and over the `free` ones. */
  private readonly columns: Float64Array[] = [];
  private readonly products: number[][] = [];
  private readonly freeProducts: number[][] = [];
  private free: Float64Array | undefined = undefined;

  constructor(private readonly memory: number) {}

  /** W has this many columns. */
  get size(): number {
    return this.columns.length;
  }

  /** A pair without positive curvature is skipped, so B stays positive definite. */
  update(step: Float64Array, change: Float64Array): void {
    // B is the same for any multiple of a pair, and steps of one length keep K well scaled.
    const length = Math.sqrt(dot(step, step));
    const [s, y] = [step.map((move) => move / length), change.map((rise) => rise / length)];
    const [sy, yy] = [dot(s, y), dot(y, y)];
    if (!(sy > Number.EPSILON * Math.sqrt(yy))) return;
    this.theta = yy / sy;
    if (this.size === 2 * this.memory) {
      this.columns.splice(0, 2);
      for (const table of [this.products, this.freeProducts]) {
        table.splice(0, 2);
        for (const row of table) row.splice(0, 2);
      }
    }
    for (const column of [y, s]) {
      this.columns.push(column);
      this.tabulate(this.products, this.size - 1, column);
      this.tabulate(this.freeProducts, this.size - 1, this.freePart(column));
    }
  }

  /** Gives row i of W. */
  row(i: number): Float64Array {
    return this.vector((k) => this.columns[k][i] * this.weight(k));
  }

  /** Gives W'v. */
  project(v: Float64Array): Float64Array {
    return this.vector((k) => dot(this.columns[k], v) * this.weight(k));
  }

  /** Adds Wc to `sum`. */
  expand(sum: Float64Array, c: Float64Array): void {
    for (const [k, column] of this.columns.entries()) addTo(sum, c[k] * this.weight(k), column);
  }

  /** Multiplies by the inverse of K. */
  middle(): (v: Float64Array) => Float64Array {
    return solver(this.matrix((j, k) => this.entry(j, k)));
  }

  /** Multiplies by the inverse of K - W'ZZ'W, where Z picks the genes marked 1 in `free`. */
  reducedMiddle(free: Float64Array): (v: Float64Array) => Float64Array {
    this.setFree(free);
    return solver(this.matrix((j, k) => this.entry(j, k) - this.freeProducts[j][k]));
  }

  /**
   * Gives an entry of K, before weighting: the paper's -D between changes, S'S between steps, and L between a step and
   * an older change.
   */
  private entry(j: number, k: number): number {
    const [older, newer] = [Math.min(j, k), Math.max(j, k)];
    if (newer % 2 === 0) return j === k ? -this.theta * this.products[j][j + 1] : 0;
    return older === newer - 1 ? 0 : this.products[j][k];
  }

  /** Only genes that joined or left the free set cost anything, which keeps a step at O(nm). */
  private setFree(free: Float64Array): void {
    const { columns, freeProducts } = this;
    const before = freeProducts.map((row, k) => row[k]);
    for (let i = 0; i < free.length; i++) {
      const sign = free[i] - (this.free?.[i] ?? 1);
      if (sign === 0) continue;
      for (const [j, row] of freeProducts.entries()) {
        for (let k = 0; k < row.length; k++) row[k] += sign * columns[j][i] * columns[k][i];
      }
    }
    this.free = free;
    // Taking away most of a sum leaves mostly its rounding.
    for (const [k, column] of columns.entries()) {
      if (freeProducts[k][k] < 1e-2 * before[k]) this.tabulate(freeProducts, k, this.freePart(column));
    }
  }

  private freePart(column: Float64Array): Float64Array {
    const { free } = this;
    return free === undefined ? column : column.map((entry, i) => entry * free[i]);
  }

  private tabulate(table: number[][], k: number, column: Float64Array): void {
    table[k] = this.columns.map((other) => dot(other, column));
    for (const [j, row] of table.entries()) row[k] = table[k][j];
  }

  private weight(k: number): number {
    return k % 2 === 0 ? 1 / this.theta : 1;
  }

  private vector(entry: (k: number) => number): Float64Array {
    const vector = new Float64Array(this.size);
    for (let k = 0; k < vector.length; k++) vector[k] = entry(k);
    return vector;
  }

  private matrix(entry: (j: number, k: number) => number): Float64Array[] {
    return this.columns.map((_, j) => this.vector((k) => entry(j, k) * this.weight(j) * this.weight(k)));
  }
}
