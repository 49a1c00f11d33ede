// Active CMA-ES. It samples through the Cholesky factor (Krause, Arbonès and Igel 2016), so it needs no eigenvectors.
import type { Asking } from "../../request.js";
import { type Arena, distance, isMeasurable, orderOf } from "./arena.js";
import { type Rates, ratesFor } from "./cma-rates.js";
import { addOuter, type Covariance, correlate, factorise, identity, widest } from "./covariance.js";
import { fillNormal } from "./normal.js";

/** The width of the zone at each bound in which the search space is bent. */
const MARGIN = 0.05;
const WIDEST_STEP = 0.4;

/** One run, from its start until it converges. */
export interface Cma {
  kind: "cma";
  /** The lowest value that the run has seen. */
  value: number;
  rates: Rates;
  mean: Float64Array;
  step: number;
  covariance: Covariance;
  stepPath: Float64Array;
  shapePath: Float64Array;
  iteration: number;
  /** The lowest value of each of the latest iterations. */
  history: number[];
  /** The lowest median so far, and when it or `value` last fell. */
  median: number;
  gainedAt: number;
}

export function startCma(from: Float64Array, step: number, offspring: number): Cma {
  const n = from.length;
  return {
    kind: "cma",
    value: Number.POSITIVE_INFINITY,
    rates: ratesFor(n, offspring),
    mean: from.map(unfold),
    step,
    covariance: identity(n),
    stepPath: new Float64Array(n),
    shapePath: new Float64Array(n),
    iteration: 0,
    history: [],
    median: Number.POSITIVE_INFINITY,
    gainedAt: 0,
  };
}

/** Maps the whole line onto [0, 1] by mirroring, with rounded turns: an optimum on a bound becomes a smooth bowl. */
function fold(x: number): number {
  if (x >= MARGIN && x <= 1 - MARGIN) return x;
  const span = 1 + 2 * MARGIN;
  const phase = Math.abs(x + MARGIN) % (2 * span);
  const depth = phase > span ? 2 * span - phase : phase;
  if (depth < 2 * MARGIN) return (depth * depth) / (4 * MARGIN);
  return span - depth < 2 * MARGIN ? 1 - (span - depth) ** 2 / (4 * MARGIN) : depth - MARGIN;
}

function unfold(share: number): number {
  if (share < MARGIN) return Math.sqrt(4 * MARGIN * share) - MARGIN;
  return share > 1 - MARGIN ? 1 + MARGIN - Math.sqrt(4 * MARGIN * (1 - share)) : share;
}

/** The largest standard deviation of any gene, in widths. */
export const reachOf = (run: Cma): number => run.step * widest(run.covariance, run.mean.length);

/** One iteration. Says whether the run is worth going on with. */
export function* stepCma(run: Cma, arena: Arena): Asking<boolean> {
  const n = arena.dimension;
  const normals = fillNormal(new Float64Array(run.rates.weights.length * n), arena.random);
  const moves = new Float64Array(normals.length);
  const values = yield* arena.score(sample(run, normals, moves));
  const order = orderOf(values);
  run.iteration++;
  followPaths(run, order, normals, moves);
  return reshape(run, order, normals, moves) && isPromising(run, arena, values, order);
}

function sample({ mean, step, covariance }: Cma, normals: Float64Array, moves: Float64Array): Float64Array {
  const n = mean.length;
  const points = new Float64Array(normals.length);
  for (let at = 0; at < points.length; at += n) {
    correlate(covariance, n, normals, moves, at);
    for (let i = 0; i < n; i++) points[at + i] = fold(mean[i] + step * moves[at + i]);
  }
  return points;
}

/** Moves the mean, extends both evolution paths, and adapts the step. */
function followPaths(run: Cma, order: number[], normals: Float64Array, moves: Float64Array): void {
  const { mean, stepPath, shapePath, rates } = run;
  const { weights, mass } = rates;
  const n = mean.length;
  const gain = (rate: number): number => Math.sqrt(rate * (2 - rate) * mass);
  const recombine = (vectors: Float64Array, i: number): number => {
    let sum = 0;
    for (let rank = 0; weights[rank] > 0; rank++) sum += weights[rank] * vectors[order[rank] * n + i];
    return sum;
  };
  let square = 0;
  for (let i = 0; i < n; i++) {
    stepPath[i] = (1 - rates.stepPath) * stepPath[i] + gain(rates.stepPath) * recombine(normals, i);
    square += stepPath[i] * stepPath[i];
  }
  const length = Math.sqrt(square / n) / (1 - 1 / (4 * n) + 1 / (21 * n * n));
  // While the step is far too small, the path would stretch the matrix to make up for it.
  const steady = length / Math.sqrt(1 - (1 - rates.stepPath) ** (2 * run.iteration)) < 1.4 + 2 / (n + 1);
  for (let i = 0; i < n; i++) {
    const move = recombine(moves, i);
    mean[i] += run.step * move;
    shapePath[i] = (1 - rates.shapePath) * shapePath[i] + (steady ? gain(rates.shapePath) * move : 0);
  }
  run.step *= Math.exp(Math.min(1, (rates.stepPath / rates.damping) * (length - 1)));
  run.step *= Math.min(1, WIDEST_STEP / reachOf(run));
}

function reshape(run: Cma, order: number[], normals: Float64Array, moves: Float64Array): boolean {
  const { covariance } = run;
  const { weights, rankOne, rankMu } = run.rates;
  const n = run.mean.length;
  let kept = 1 - rankOne;
  for (let rank = 0; rank < weights.length; rank++) kept -= rankMu * weights[rank];
  for (let cell = 0; cell < covariance.cells.length; cell++) covariance.cells[cell] *= kept;
  addOuter(covariance, n, rankOne, run.shapePath, 0);
  for (let rank = 0; rank < weights.length; rank++) {
    const at = order[rank] * n;
    let weight = rankMu * weights[rank];
    if (weight < 0) {
      // Every bad move counts as if of the usual length, which keeps the matrix positive definite.
      let square = 0;
      for (let i = 0; i < n; i++) square += normals[at + i] * normals[at + i];
      weight *= n / square;
    }
    addOuter(covariance, n, weight, moves, at);
  }
  return factorise(covariance, n);
}

function isPromising(run: Cma, { best, dimension }: Arena, values: number[], order: number[]): boolean {
  const { history } = run;
  const [lowest, median] = [values[order[0]], values[order[order.length >> 1]]];
  if (lowest < run.value || median < run.median) run.gainedAt = run.iteration;
  run.value = Math.min(run.value, lowest);
  run.median = Math.min(run.median, median);
  const memory = 5 + Math.ceil((10 * dimension) / values.length);
  if (history.push(lowest) > memory) history.shift();

  const reach = reachOf(run);
  if (!(reach > 1e-15) || run.iteration - run.gainedAt > 20 + 4 * memory) return false;
  if (best.settled && reach < 1e-3 && distance(run.mean.map(fold), best.point) < 3e-3) return false;
  if (history.length < memory) return true;
  let highest = median;
  for (const value of history) highest = Math.max(highest, value);
  if (highest === run.value) return false;
  if (!isMeasurable(highest)) return true;
  // What is left to gain here is about the spread of the latest values.
  const spread = highest - run.value;
  return spread > 1e-14 * Math.abs(run.value) && spread > 0.03 * (run.value - best.value);
}
