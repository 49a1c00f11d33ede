// Active CMA-ES. It samples through the Cholesky factor (Krause, Arbonès and Igel 2016), so it needs no eigenvectors.
import { raise } from "../../../../power.js";
import { distance } from "../../cube.js";
import { fillNormal } from "../../normal.js";
import { isMeasurable, type NormalizedProblem, orderOf, type PointSteps } from "../../normalized-problem.js";
import {
  addOuter,
  type Covariance,
  correlate,
  factorise,
  identity,
  shapedLike,
  widenTo,
  widest,
} from "../covariance.js";
import { chancesAround, drawChoices, favourChoices } from "./choices.js";
import { type Rates, ratesFor } from "./rates.js";

/** This is the width of the zone at each bound in which the search space is bent. */
const MARGIN = 0.05;
const MOST_DEVIATION = 0.4;

/** This is one solver, from its start until it converges. */
export interface Cma {
  kind: "cma";
  /** This is the lowest value that the solver has seen. */
  value: number;
  rates: Rates;
  /** The mean is that of the ordered genes. Where there are none, one choice stands in and is overwritten. */
  mean: Float64Array;
  chances: Float64Array[];
  sigma: number;
  covariance: Covariance;
  pSigma: Float64Array;
  pC: Float64Array;
  iteration: number;
  /** This is the lowest value of each of the latest iterations. */
  history: number[];
  /** These are the lowest median so far, and when it or `value` last fell. */
  median: number;
  gainedAt: number;
}

/** A `shape` is that of the real genes, and is used where there are no integers. */
export function startCma(
  from: Float64Array,
  sigma: number,
  lambda: number,
  problem: NormalizedProblem,
  shape: Float64Array | null,
): Cma {
  const n = Math.max(1, problem.cube.ordered);
  return {
    kind: "cma",
    value: Number.POSITIVE_INFINITY,
    rates: ratesFor(n, lambda),
    mean: from.slice(0, n).map(unfold),
    chances: chancesAround(from, Math.max(0, 1 - sigma / 0.1), problem),
    sigma,
    covariance: shape && n === problem.cube.reals ? shapedLike(shape, n) : identity(n),
    pSigma: new Float64Array(n),
    pC: new Float64Array(n),
    iteration: 0,
    history: [],
    median: Number.POSITIVE_INFINITY,
    gainedAt: 0,
  };
}

/**
 * This maps the whole line onto [0, 1] by mirroring, with rounded turns: an optimum on a bound becomes a smooth bowl.
 */
export function fold(x: number): number {
  if (x >= MARGIN && x <= 1 - MARGIN) return x;
  const span = 1 + 2 * MARGIN;
  const phase = Math.abs(x + MARGIN) % (2 * span);
  const depth = phase > span ? 2 * span - phase : phase;
  if (depth < 2 * MARGIN) return (depth * depth) / (4 * MARGIN);
  return span - depth < 2 * MARGIN ? 1 - (span - depth) ** 2 / (4 * MARGIN) : depth - MARGIN;
}

export function unfold(share: number): number {
  if (share < MARGIN) return Math.sqrt(4 * MARGIN * share) - MARGIN;
  return share > 1 - MARGIN ? 1 + MARGIN - Math.sqrt(4 * MARGIN * (1 - share)) : share;
}

/**
 * This gives the largest standard deviation of any real gene. Integers are left out, since theirs has a lower limit.
 */
export const deviationOf = (solver: Pick<Cma, "sigma" | "covariance">, { cube }: NormalizedProblem): number =>
  solver.sigma * widest(solver.covariance, cube.reals || cube.ordered || 1);

/** This makes one iteration, and says whether the solver is worth going on with. */
export function* stepCma(solver: Cma, problem: NormalizedProblem): PointSteps<boolean> {
  const offspring = drawOffspring(solver, problem);
  return learnFrom(solver, offspring, yield offspring.points, problem);
}

/** One iteration's points lie end to end, and so do the normal numbers and the moves that they were made from. */
export interface Offspring {
  normals: Float64Array;
  moves: Float64Array;
  points: Float64Array;
}

export function drawOffspring(solver: Cma, problem: NormalizedProblem): Offspring {
  const normals = fillNormal(new Float64Array(solver.rates.weights.length * solver.mean.length), problem.random);
  const moves = new Float64Array(normals.length);
  return { normals, moves, points: sample(solver, normals, moves, problem) };
}

/** This ends an iteration, and says whether the solver is worth going on with. */
export function learnFrom(solver: Cma, offspring: Offspring, values: number[], problem: NormalizedProblem): boolean {
  const { normals, moves, points } = offspring;
  const order = orderOf(values);
  favourChoices(solver.chances, points, order, solver.rates.weights, problem);
  solver.iteration++;
  followPaths(solver, order, normals, moves);
  return reshape(solver, order, normals, moves, problem) && isPromising(solver, problem, values, order);
}

function sample(solver: Cma, normals: Float64Array, moves: Float64Array, problem: NormalizedProblem): Float64Array {
  const { mean, sigma, covariance, chances } = solver;
  const n = mean.length;
  const { dimension } = problem;
  const points = new Float64Array((normals.length / n) * dimension);
  for (let at = 0, to = 0; at < normals.length; at += n, to += dimension) {
    correlate(covariance, n, normals, moves, at);
    for (let i = 0; i < n; i++) points[to + i] = fold(mean[i] + sigma * moves[at + i]);
    if (chances.length > 0) drawChoices(chances, points, to, problem);
  }
  return points;
}

/** This moves the mean, extends both evolution paths, and adapts the step. */
function followPaths(solver: Cma, order: number[], normals: Float64Array, moves: Float64Array): void {
  const { mean, pSigma, pC, rates } = solver;
  const { weights, muEff } = rates;
  const n = mean.length;
  const gain = (rate: number): number => Math.sqrt(rate * (2 - rate) * muEff);
  const recombine = (vectors: Float64Array, i: number): number => {
    let sum = 0;
    for (let rank = 0; weights[rank] > 0; rank++) sum += weights[rank] * vectors[order[rank] * n + i];
    return sum;
  };
  let square = 0;
  for (let i = 0; i < n; i++) {
    pSigma[i] = (1 - rates.cSigma) * pSigma[i] + gain(rates.cSigma) * recombine(normals, i);
    square += pSigma[i] * pSigma[i];
  }
  const length = Math.sqrt(square / n) / (1 - 1 / (4 * n) + 1 / (21 * n * n));
  // While the step is far too small, the path would stretch the matrix to make up for it.
  const hSigma = length / Math.sqrt(1 - raise(1 - rates.cSigma, 2 * solver.iteration)) < 1.4 + 2 / (n + 1);
  for (let i = 0; i < n; i++) {
    const move = recombine(moves, i);
    mean[i] += solver.sigma * move;
    pC[i] = (1 - rates.cC) * pC[i] + (hSigma ? gain(rates.cC) * move : 0);
  }
  solver.sigma *= Math.exp(Math.min(1, (rates.cSigma / rates.dSigma) * (length - 1)));
  solver.sigma *= Math.min(1, MOST_DEVIATION / (solver.sigma * widest(solver.covariance, n)));
}

function reshape(
  solver: Cma,
  order: number[],
  normals: Float64Array,
  moves: Float64Array,
  { cube }: NormalizedProblem,
): boolean {
  const { covariance } = solver;
  const { weights, c1, cMu } = solver.rates;
  const n = solver.mean.length;
  let kept = 1 - c1;
  for (let rank = 0; rank < weights.length; rank++) kept -= cMu * weights[rank];
  for (let cell = 0; cell < covariance.cells.length; cell++) covariance.cells[cell] *= kept;
  addOuter(covariance, n, c1, solver.pC, 0);
  for (let rank = 0; rank < weights.length; rank++) {
    const at = order[rank] * n;
    let weight = cMu * weights[rank];
    if (weight < 0) {
      // Every bad move counts as if of the usual length, which keeps the matrix positive definite.
      let square = 0;
      for (let i = 0; i < n; i++) square += normals[at + i] * normals[at + i];
      weight *= n / square;
    }
    addOuter(covariance, n, weight, moves, at);
  }
  // An integer whose deviation fell far below one step would never change again.
  const least = 0.21 / Math.sqrt(1 + 2 * Math.log(1 + cube.ordered - cube.reals)) / solver.sigma;
  for (let i = cube.reals; i < cube.ordered; i++) widenTo(covariance, i, least / cube.levels[i]);
  return factorise(covariance, n);
}

function isPromising(solver: Cma, problem: NormalizedProblem, values: number[], order: number[]): boolean {
  const { champion, dimension } = problem;
  const { history } = solver;
  const [lowest, median] = [values[order[0]], values[order[order.length >> 1]]];
  if (lowest < solver.value || median < solver.median) solver.gainedAt = solver.iteration;
  solver.value = Math.min(solver.value, lowest);
  solver.median = Math.min(solver.median, median);
  const memory = 5 + Math.ceil((10 * dimension) / values.length);
  if (history.push(lowest) > memory) history.shift();

  const reach = deviationOf(solver, problem);
  if (!(reach > 1e-15) || solver.iteration - solver.gainedAt > 1.1 * (20 + 4 * memory)) return false;
  if (champion.settled && reach < 1e-3 && distance(solver.mean.map(fold), champion.point) < 3e-3) return false;
  if (history.length < memory) return true;
  let highest = median;
  for (const value of history) highest = Math.max(highest, value);
  if (highest === solver.value) return false;
  if (!isMeasurable(highest)) return true;
  // What is left to gain here is about the spread of the latest values.
  const spread = highest - solver.value;
  return spread > 1e-14 * Math.abs(solver.value) && spread > 0.03 * (solver.value - champion.value);
}
