// This file is BFGS in product form. The inverse Hessian is S S', where S is the frame, and slopes are measured along
// the columns of S. In those coordinates even a narrow valley looks round, so forward differences stay accurate.
import { addTo, dot } from "../../../../local-search/algebra.js";
import { addOuter, type Covariance } from "../covariance.js";

export interface Frame {
  kind: "frame";
  columns: Float64Array[];
  /** This names for each column the gene on a bound that only this column moves, or holds -1. */
  pins: number[];
}

/** The columns are those of the covariance's factor. */
export function frameFrom({ factor }: Covariance, n: number): Frame {
  const columns = Array.from({ length: n }, (_, j) => {
    const column = new Float64Array(n);
    for (let i = j; i < n; i++) column[i] = factor[(i * (i + 1)) / 2 + j];
    return column;
  });
  return { kind: "frame", columns, pins: columns.map(() => -1) };
}

/** This gives the lower triangle of S S'. */
export function shapeOf({ columns }: Frame): Float64Array {
  const n = columns.length;
  const cells = new Float64Array((n * (n + 1)) / 2);
  for (const column of columns) addOuter({ full: true, cells }, n, 1, column, 0);
  return cells;
}

/** This gives the move in the genes that these multiples of the columns add up to. */
export function combine({ columns }: Frame, multiples: Float64Array): Float64Array {
  const move = new Float64Array(columns.length);
  for (let j = 0; j < columns.length; j++) addTo(move, multiples[j], columns[j]);
  return move;
}

export function scaleFrame({ columns }: Frame, slopes: Float64Array, times: number): void {
  for (let j = 0; j < columns.length; j++) {
    const column = columns[j];
    for (let i = 0; i < column.length; i++) column[i] *= times;
    slopes[j] *= times;
  }
}

/**
 * This is the BFGS update for slopes that changed by `change` over `step`. It restates `slopes` for the new columns.
 */
export function updateFrame(
  frame: Frame,
  step: Float64Array,
  change: Float64Array,
  slopes: Float64Array,
  widest = 1e4,
): void {
  const [square, product] = [dot(step, step), dot(step, change)];
  // BFGS is quick to shrink a frame that is too wide, and slow to widen one, so a flat step widens all of it.
  const widening = Math.sqrt(Math.min(widest, Math.max(1, square / product)));
  const along = 1 / (widening * Math.sqrt(square) * Math.sqrt(product));
  const move = combine(frame, step);
  const slope = dot(step, slopes);
  for (let j = 0; j < step.length; j++) {
    const weight = step[j] * along - change[j] / product;
    addTo(frame.columns[j], weight, move);
    slopes[j] += weight * slope;
  }
  if (widening > 1) scaleFrame(frame, slopes, widening);
}

/** This gives each gene on a bound a column of its own that points inwards, and says whether any column changed. */
export function pinToBounds(frame: Frame, point: Float64Array): boolean {
  const { columns, pins } = frame;
  const onBound = (gene: number): boolean => point[gene] === 0 || point[gene] === 1;
  for (let j = 0; j < pins.length; j++) if (pins[j] >= 0 && !onBound(pins[j])) pins[j] = -1;
  let changed = false;
  for (let gene = 0; gene < columns.length; gene++) {
    if (!onBound(gene)) continue;
    const known = pins.indexOf(gene);
    const inwards = point[gene] === 0 ? 1 : -1;
    if (known >= 0 && columns[known][gene] * inwards > 0) continue;
    const j = known >= 0 ? known : isolate(frame, gene);
    const size = Math.abs(columns[j][gene]);
    columns[j].fill(0)[gene] = inwards * size;
    pins[j] = gene;
    changed = true;
  }
  return changed;
}

/** This rotates the unpinned columns in pairs, which keeps S S', until only one moves the gene. It gives that one. */
function isolate({ columns, pins }: Frame, gene: number): number {
  const kept = pins.indexOf(-1);
  const a = columns[kept];
  for (let j = kept + 1; j < columns.length; j++) {
    const b = columns[j];
    if (b[gene] === 0) continue;
    const length = Math.hypot(a[gene], b[gene]);
    const [cos, sin] = [a[gene] / length, b[gene] / length];
    for (let i = 0; i < a.length; i++) {
      const first = a[i];
      a[i] = cos * first + sin * b[i];
      b[i] = cos * b[i] - sin * first;
    }
    b[gene] = 0;
  }
  return kept;
}
