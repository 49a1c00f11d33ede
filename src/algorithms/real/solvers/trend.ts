// This solver fits a quadratic to widely spread points, which averages the ripples out and shows the bowl beneath.

import { dot } from "../../../local-search/algebra.js";
import { raise } from "../../../power.js";
import { clip } from "../cube.js";
import { FITTED } from "../fitted.js";
import { rowStart } from "../model/matrix.js";
import { fillNormal } from "../normal.js";
import { type EvaluatedPoint, isMeasurable, type NormalizedProblem, type PointSteps } from "../normalized-problem.js";
import { type Descent, startDescent, stepDescent } from "./bfgs/descent.js";
import { solve } from "./covariance.js";

/** The fit's cost for each point grows with the fourth power of the genes. */
export const MOST_GENES_IN_TREND = 32;

/** Each round of the solver samples points, fits the quadratic, and descends from its bottom. */
export interface Trend {
  kind: "trend";
  /** This is the lowest value that a descent has reached. */
  value: number;
  /** Places and values are measured from here, which keeps the sums well conditioned. */
  origin: EvaluatedPoint;
  centre: Float64Array;
  reach: number;
  /** These are the lower triangle and the right side of the normal equations, and the sum of the squared values. */
  products: Float64Array;
  moments: Float64Array;
  squares: number;
  /** This is the size of the first value. All are divided by it, so that their squares neither overflow nor vanish. */
  unit: number;
  round: number;
  /** This many points are still to be scored in this round. */
  due: number;
  descent: Descent | null;
}

const { pointsPerTerm } = FITTED.trend;

export const termCount = (genes: number): number => ((genes + 1) * (genes + 2)) / 2;

/** A long genome's fit costs more than all else, so an island's trends may take only this many multiplications. */
const ALLOWANCE = { first: 1e9, perEvaluation: 5000 };

export function canAffordTrend({ dimension, tracker: { tally } }: NormalizedProblem): boolean {
  const points = tally.searches?.find(({ name }) => name === "trend")?.evaluations ?? 0;
  const terms = termCount(dimension);
  return (points * terms * terms) / 2 < ALLOWANCE.first + ALLOWANCE.perEvaluation * tally.evaluations;
}

export function startTrend({ point, value }: EvaluatedPoint, reach: number): Trend {
  const count = termCount(point.length);
  return {
    kind: "trend",
    value: Number.POSITIVE_INFINITY,
    origin: { point, value },
    centre: point,
    reach,
    products: new Float64Array((count * (count + 1)) / 2),
    moments: new Float64Array(count),
    squares: 0,
    unit: 0,
    round: 0,
    due: Math.ceil(pointsPerTerm.first * count) + 10,
    descent: null,
  };
}

/** This scores one batch or makes one iteration of a descent, and says whether the solver is worth going on with. */
export function* stepTrend(solver: Trend, problem: NormalizedProblem): PointSteps<boolean> {
  if (solver.descent) {
    const going = yield* stepDescent(solver.descent, problem);
    solver.value = Math.min(solver.value, solver.descent.value);
    if (going) return true;
    solver.descent = null;
    solver.due = Math.ceil(pointsPerTerm.later * solver.moments.length * raise(pointsPerTerm.growth, solver.round));
    return ++solver.round < 6;
  }
  const points = sample(solver, problem);
  const values = yield points;
  if (!values.every(isMeasurable)) return false;
  for (let first = 0; first < values.length; first += block.length) {
    for (const [k, terms] of block.entries()) {
      if (first + k < values.length) record(solver, points, (first + k) * problem.dimension, values[first + k], terms);
      else terms.fill(0);
    }
    addProducts(solver.products, problem.dimension);
  }
  solver.due -= values.length;
  if (solver.due > 0) return true;
  const bottom = bottomOf(solver);
  if (!bottom) return false;
  const [value] = yield bottom;
  solver.centre = bottom;
  solver.descent = startDescent({ point: bottom, value }, FITTED.trend.strideShare * solver.reach, problem, null);
  return true;
}

/**
 * This draws an even number of points. After the first round they are mirrored pairs, so that the fit finds the right
 * bottom also for a bowl that is no quadratic.
 */
function sample({ centre, reach, due, round }: Trend, { random, width }: NormalizedProblem): Float64Array {
  const n = centre.length;
  const half = Math.ceil(Math.min(due, Math.max(50, 2 * width)) / 2) * n;
  const points = fillNormal(new Float64Array(2 * half), random);
  for (let i = 0; i < half; i++) {
    points[half + i] = clip(centre[i % n] - reach * points[round > 0 ? i : half + i]);
    points[i] = clip(centre[i % n] + reach * points[i]);
  }
  return points;
}

/** This is room for the terms of four points. New arrays for each would cost more than the fit. */
const block = Array.from({ length: 4 }, () => new Float64Array(termCount(MOST_GENES_IN_TREND)));

/** This works out the terms of the point that starts at `at`, and adds it to the right side of the normal equations. */
function record(solver: Trend, points: Float64Array, at: number, value: number, terms: Float64Array): void {
  const { reach, origin, moments } = solver;
  const n = origin.point.length;
  terms[0] = 1;
  for (let i = 0, k = n + 1; i < n; i++) {
    terms[1 + i] = (points[at + i] - origin.point[i]) / reach;
    for (let j = 0; j <= i; j++) terms[k++] = terms[1 + i] * terms[1 + j];
  }
  solver.unit ||= Math.abs(value - origin.value);
  const height = (value - origin.value) / (solver.unit || 1);
  for (let k = 0; k < moments.length; k++) moments[k] += height * terms[k];
  solver.squares += height * height;
}

/** This gives the index of the term that is the product of the genes `i` and `j`, where `j` is at most `i`. */
const termOf = (i: number, j: number, n: number): number => n + 1 + rowStart(i) + j;

/**
 * This adds the block to the left side, which is most of the fit's cost. A product of four genes appears in up to three
 * cells, so only the cell that has its genes in descending order is summed, and `completed` fills in the others.
 */
function addProducts(cells: Float64Array, n: number): void {
  for (let row = 0; row <= n; row++) addToRow(cells, row, row + 1);
  for (let j = 0; j < n; j++) {
    const length = termOf(j, j, n) + 1;
    let i = j;
    for (; i + 1 < n; i += 2) addToTwoRows(cells, termOf(i, j, n), termOf(i + 1, j, n), length);
    if (i < n) addToRow(cells, termOf(i, j, n), length);
  }
}

function addToRow(cells: Float64Array, row: number, length: number): void {
  const [p, q, r, s] = block;
  for (let k = 0, cell = rowStart(row); k < length; k++, cell++)
    cells[cell] += p[row] * p[k] + q[row] * q[k] + (r[row] * r[k] + s[row] * s[k]);
}

/** Reading the terms takes longer than multiplying them, so two rows share one pass. */
function addToTwoRows(cells: Float64Array, first: number, second: number, length: number): void {
  const [p, q, r, s] = block;
  const [a, b, c, d] = [p[first], q[first], r[first], s[first]];
  const [e, f, g, h] = [p[second], q[second], r[second], s[second]];
  for (let k = 0, one = rowStart(first), other = rowStart(second); k < length; k++) {
    const w = p[k];
    const x = q[k];
    const y = r[k];
    const z = s[k];
    cells[one + k] += a * w + b * x + (c * y + d * z);
    cells[other + k] += e * w + f * x + (g * y + h * z);
  }
}

/** This copies the left side, with the cells that `addProducts` leaves out. */
function completed(products: Float64Array, n: number): Float64Array {
  const cells = products.slice();
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const row = termOf(i, j, n);
      for (let k = j + 1; k <= i; k++) {
        const source = rowStart(termOf(i, k, n));
        for (let l = 0; l <= (k < i ? k : j); l++)
          cells[rowStart(row) + termOf(k, l, n)] = products[source + termOf(Math.max(j, l), Math.min(j, l), n)];
      }
    }
  }
  return cells;
}

/** This gives the lowest point of the fitted quadratic, or undefined if the fit is poor or has no minimum. */
function bottomOf({ products, moments, squares, origin, reach }: Trend): Float64Array | undefined {
  const n = origin.point.length;
  const fit = solve(completed(products, n), moments);
  if (!fit) return undefined;
  const count = products[0];
  const unexplained = (squares - dot(fit, moments)) / (count - fit.length);
  if (!(unexplained < (FITTED.trend.mostUnexplained * (squares - moments[0] ** 2 / count)) / count)) return undefined;
  const hessian = fit.slice(n + 1);
  for (let i = 0; i < n; i++) hessian[(i * (i + 3)) / 2] *= 2;
  const uphill = solve(hessian, fit.subarray(1, n + 1));
  return uphill?.map((move, i) => clip(origin.point[i] - reach * move));
}
