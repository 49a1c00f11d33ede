// This is success-history differential evolution (Tanabe and Fukunaga 2013): current-to-pbest/1/bin with an archive.
import type { Random } from "../../../random/random.js";
import { fillNormal } from "../normal.js";
import {
  type EvaluatedPoint,
  isMeasurable,
  type NormalizedProblem,
  orderOf,
  type PointSteps,
} from "../normalized-problem.js";

export const HISTORY_SIZE = 6;
/** Each trial moves towards an individual from this best share of the population. */
const P_BEST = 0.15;

/** This is one solver, from its start until it converges. */
export interface Shade {
  kind: "shade";
  /** This is the lowest value in the population. */
  value: number;
  /** This holds the population, end to end, and after it an archive of as many beaten parents. */
  points: Float64Array;
  archived: number;
  /** The list is empty until the population has been scored. */
  values: number[];
  /**
   * These are the means of the scale factors and crossover rates that worked, in the latest iterations where any did.
   */
  memoryF: number[];
  memoryCr: number[];
  /**
   * This counts iterations since any trial beat its parent. With noise some always do, so there it counts from the
   * lowest `median`.
   */
  idle: number;
  median: number;
}

/** The population is the best of the `known` points, or random where there are too few of them. */
export function startShade(problem: NormalizedProblem, size: number, known: readonly EvaluatedPoint[]): Shade {
  const points = new Float64Array(2 * size * problem.dimension);
  const chosen = known.length < size ? [] : orderOf(known.map(({ value }) => value)).slice(0, size);
  if (chosen.length === 0) points.set(problem.randomPoints(size));
  for (const [row, i] of chosen.entries()) points.set(known[i].point, row * problem.dimension);
  const values = chosen.map((i) => known[i].value);
  const [memoryF, memoryCr] = [Array(HISTORY_SIZE).fill(0.5), Array(HISTORY_SIZE).fill(0.5)];
  return {
    kind: "shade",
    value: Number.POSITIVE_INFINITY,
    points,
    archived: 0,
    values,
    memoryF,
    memoryCr,
    idle: 0,
    median: Number.POSITIVE_INFINITY,
  };
}

/** This puts a migrant in place of the worst individual, if it is better. */
export function admit({ points, values }: Shade, { point, value }: EvaluatedPoint): void {
  const worst = orderOf(values).at(-1);
  if (worst === undefined || value >= values[worst] || values.includes(value)) return;
  points.set(point, worst * point.length);
  values[worst] = value;
}

/** This makes one iteration, and says whether the solver is worth going on with. */
export function* stepShade(solver: Shade, problem: NormalizedProblem): PointSteps<boolean> {
  if (solver.values.length === 0 || problem.noisy)
    solver.values = yield solver.points.subarray(0, solver.points.length / 2);
  const trials = breed(solver, problem);
  return learnFromTrials(solver, trials, yield trials.points, problem);
}

/** This ends an iteration, and says whether the solver is worth going on with. */
export function learnFromTrials(solver: Shade, trials: Trials, values: number[], problem: NormalizedProblem): boolean {
  const median = solver.values[orderOf(solver.values)[values.length >> 1]];
  return isPromising(solver, select(solver, trials, values, problem), median, problem);
}

/** This notes whether any trial of the iteration has `gained`, and says whether the solver is worth going on with. */
export function isPromising(solver: Shade, gained: boolean, median: number, problem: NormalizedProblem): boolean {
  solver.idle = (problem.noisy ? median < solver.median : gained) ? 0 : solver.idle + 1;
  solver.median = Math.min(solver.median, median);

  let worst = Number.NEGATIVE_INFINITY;
  solver.value = Number.POSITIVE_INFINITY;
  for (const value of solver.values) [solver.value, worst] = [Math.min(solver.value, value), Math.max(worst, value)];
  if (solver.idle > 50) return false;
  if (!isMeasurable(worst)) return true;
  const spread = worst - solver.value;
  return spread > 1e-14 * Math.abs(solver.value) && spread > 0.01 * (solver.value - problem.champion.value);
}

/** These are the scale factor and the crossover rate that a trial was made with. */
export interface Controls {
  scale: number;
  rate: number;
}

export interface Trials {
  points: Float64Array;
  controls: Controls[];
}

export function breed(solver: Shade, problem: NormalizedProblem): Trials {
  const order = orderOf(solver.values);
  const n = problem.dimension;
  const size = order.length;
  const points = solver.points.slice(0, size * n);
  const normals = fillNormal(new Float64Array(size), problem.random);
  const controls: Controls[] = [];
  for (let row = 0; row < size; row++) controls.push(vary(solver, order, row, normals[row], points, row * n, problem));
  return { points, controls };
}

/** This turns the copy of the individual in `row`, which starts at `at` in `trials`, into its trial. */
export function vary(
  solver: Shade,
  order: number[],
  row: number,
  normal: number,
  trials: Float64Array,
  at: number,
  { random, cube, dimension: n }: NormalizedProblem,
): Controls {
  const { points } = solver;
  const size = order.length;
  const slot = random.below(HISTORY_SIZE);
  const scale = drawScale(solver.memoryF[slot], random);
  const rate = Math.min(1, Math.max(0, solver.memoryCr[slot] + 0.1 * normal));
  const pBest = order[random.below(Math.max(2, Math.round(P_BEST * size)))];
  const r1 = (row + 1 + random.below(size - 1)) % size;
  let r2 = row;
  while (r2 === row || r2 === r1) r2 = random.below(size + solver.archived);
  const jRand = random.below(n);
  for (let i = 0; i < n; i++) {
    if (i !== jRand && random.uniform() >= rate) continue;
    if (i >= cube.ordered) {
      // Choices have no differences to add, so one is copied, or now and then drawn afresh.
      const draw = random.uniform();
      trials[at + i] = draw < 0.1 ? random.double() : points[(draw < 0.55 ? pBest : r1) * n + i];
      continue;
    }
    const own = points[row * n + i];
    const gene = own + scale * (points[pBest * n + i] - own + points[r1 * n + i] - points[r2 * n + i]);
    trials[at + i] = gene < 0 ? own / 2 : gene > 1 ? (own + 1) / 2 : gene;
  }
  return { scale, rate };
}

function drawScale(centre: number, random: Random): number {
  for (;;) {
    const scale = centre + 0.1 * Math.tan(Math.PI * (random.uniform() - 0.5));
    if (scale > 0) return Math.min(1, scale);
  }
}

/**
 * This replaces the parents that lost, and says whether any was beaten. A success is weighted by how many parents it
 * overtook and not by its gain, so that only the order of the scores matters.
 */
function select(solver: Shade, trials: Trials, values: number[], problem: NormalizedProblem): boolean {
  const n = problem.dimension;
  const before = Float64Array.from(solver.values).sort();
  const successes = noSuccesses();
  for (let row = 0; row < values.length; row++) {
    if (values[row] > solver.values[row]) continue;
    if (values[row] < solver.values[row]) {
      const weight = 1 + countBelow(before, solver.values[row]) - countBelow(before, values[row]);
      addSuccess(successes, trials.controls[row], weight);
      archive(solver, row, problem);
    }
    for (let at = row * n; at < (row + 1) * n; at++) solver.points[at] = trials.points[at];
    solver.values[row] = values[row];
  }
  return remember(solver, successes);
}

/** These are weighted sums over the trials of one iteration that beat their parents. */
export interface Successes {
  weights: number;
  rates: number;
  scales: number;
  squares: number;
}

export const noSuccesses = (): Successes => ({ weights: 0, rates: 0, scales: 0, squares: 0 });

export function addSuccess(sums: Successes, { scale, rate }: Controls, weight: number): void {
  sums.weights += weight;
  sums.rates += weight * rate;
  sums.scales += weight * scale;
  sums.squares += weight * scale ** 2;
}

/** This adds the parent in `row`, which has been beaten, to the archive. */
export function archive(solver: Shade, row: number, { random, dimension: n }: NormalizedProblem): void {
  const size = solver.values.length;
  const place = size + (solver.archived < size ? solver.archived++ : random.below(size));
  solver.points.copyWithin(place * n, row * n, (row + 1) * n);
}

/** This adds an iteration's successes to the history, and says whether there were any. */
export function remember(solver: Shade, { weights, rates, scales, squares }: Successes): boolean {
  if (weights === 0) return false;
  solver.memoryF = [...solver.memoryF.slice(1), squares / scales];
  solver.memoryCr = [...solver.memoryCr.slice(1), rates / weights];
  return true;
}

function countBelow(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
