// Active CMA-ES. It samples through the Cholesky factor (Krause, Arbonès and Igel 2016), so it needs no eigenvectors.
import { raise } from "../../../../power.js";
import { distance } from "../../cube.js";
import { fillNormal } from "../../normal.js";
import { type Arena, isMeasurable, orderOf, type Probing } from "../../normalized-problem.js";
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

/** The width of the zone at each bound in which the search space is bent. */
const MARGIN = 0.05;
const WIDEST_STEP = 0.4;

/** One run, from its start until it converges. */
export interface Cma {
  kind: "cma";
  /** The lowest value that the run has seen. */
  value: number;
  rates: Rates;
  /** Of the ordered genes. Where there are none, one choice stands in and is overwritten. */
  mean: Float64Array;
  chances: Float64Array[];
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

/** A `shape` is that of the real genes, and is used where there are no integers. */
export function startCma(
  from: Float64Array,
  step: number,
  offspring: number,
  arena: Arena,
  shape: Float64Array | null,
): Cma {
  const n = Math.max(1, arena.cube.ordered);
  return {
    kind: "cma",
    value: Number.POSITIVE_INFINITY,
    rates: ratesFor(n, offspring),
    mean: from.slice(0, n).map(unfold),
    chances: chancesAround(from, Math.max(0, 1 - step / 0.1), arena),
    step,
    covariance: shape && n === arena.cube.reals ? shapedLike(shape, n) : identity(n),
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

/** The largest standard deviation of any real gene, in widths. An integer's need not shrink within its stretch. */
export const reachOf = (run: Pick<Cma, "step" | "covariance">, { cube }: Arena): number =>
  run.step * widest(run.covariance, cube.reals || cube.ordered || 1);

/** One iteration. Says whether the run is worth going on with. */
export function* stepCma(run: Cma, arena: Arena): Probing<boolean> {
  const n = run.mean.length;
  const normals = fillNormal(new Float64Array(run.rates.weights.length * n), arena.random);
  const moves = new Float64Array(normals.length);
  const points = sample(run, normals, moves, arena);
  const values = yield points;
  const order = orderOf(values);
  favourChoices(run.chances, points, order, run.rates.weights, arena);
  run.iteration++;
  followPaths(run, order, normals, moves);
  return reshape(run, order, normals, moves, arena) && isPromising(run, arena, values, order);
}

function sample(run: Cma, normals: Float64Array, moves: Float64Array, arena: Arena): Float64Array {
  const { mean, step, covariance, chances } = run;
  const n = mean.length;
  const { dimension } = arena;
  const points = new Float64Array((normals.length / n) * dimension);
  for (let at = 0, to = 0; at < normals.length; at += n, to += dimension) {
    correlate(covariance, n, normals, moves, at);
    for (let i = 0; i < n; i++) points[to + i] = fold(mean[i] + step * moves[at + i]);
    if (chances.length > 0) drawChoices(chances, points, to, arena);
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
  const steady = length / Math.sqrt(1 - raise(1 - rates.stepPath, 2 * run.iteration)) < 1.4 + 2 / (n + 1);
  for (let i = 0; i < n; i++) {
    const move = recombine(moves, i);
    mean[i] += run.step * move;
    shapePath[i] = (1 - rates.shapePath) * shapePath[i] + (steady ? gain(rates.shapePath) * move : 0);
  }
  run.step *= Math.exp(Math.min(1, (rates.stepPath / rates.damping) * (length - 1)));
  run.step *= Math.min(1, WIDEST_STEP / (run.step * widest(run.covariance, n)));
}

function reshape(run: Cma, order: number[], normals: Float64Array, moves: Float64Array, { cube }: Arena): boolean {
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
  // An integer whose deviation fell far below one step would never change again.
  const least = 0.21 / Math.sqrt(1 + 2 * Math.log(1 + cube.ordered - cube.reals)) / run.step;
  for (let i = cube.reals; i < cube.ordered; i++) widenTo(covariance, i, least / cube.levels[i]);
  return factorise(covariance, n);
}

function isPromising(run: Cma, arena: Arena, values: number[], order: number[]): boolean {
  const { best, dimension } = arena;
  const { history } = run;
  const [lowest, median] = [values[order[0]], values[order[order.length >> 1]]];
  if (lowest < run.value || median < run.median) run.gainedAt = run.iteration;
  run.value = Math.min(run.value, lowest);
  run.median = Math.min(run.median, median);
  const memory = 5 + Math.ceil((10 * dimension) / values.length);
  if (history.push(lowest) > memory) history.shift();

  const reach = reachOf(run, arena);
  if (!(reach > 1e-15) || run.iteration - run.gainedAt > 1.1 * (20 + 4 * memory)) return false;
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
