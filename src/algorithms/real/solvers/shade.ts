// Success-history differential evolution (Tanabe and Fukunaga 2013): current-to-pbest/1/bin with an archive.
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
/** The others are drawn towards this best share of the population. */
const P_BEST = 0.15;

/** This is one run, from its start until it converges. */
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

/** This makes one iteration, and says whether the run is worth going on with. */
export function* stepShade(solver: Shade, problem: NormalizedProblem): PointSteps<boolean> {
  if (solver.values.length === 0 || problem.noisy)
    solver.values = yield solver.points.subarray(0, solver.points.length / 2);
  const order = orderOf(solver.values);
  const trials = breed(solver, order, problem);
  const median = solver.values[order[order.length >> 1]];
  const gained = select(solver, trials, yield trials.points, problem);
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

interface Trials {
  points: Float64Array;
  scales: number[];
  rates: Float64Array;
}

function breed(solver: Shade, order: number[], { random, cube, dimension: n }: NormalizedProblem): Trials {
  const { points } = solver;
  const size = order.length;
  const trials: Trials = { points: points.slice(0, size * n), scales: [], rates: new Float64Array(size) };
  fillNormal(trials.rates, random);
  for (let row = 0; row < size; row++) {
    const slot = random.below(HISTORY_SIZE);
    const scale = drawScale(solver.memoryF[slot], random);
    const rate = Math.min(1, Math.max(0, solver.memoryCr[slot] + 0.1 * trials.rates[row]));
    trials.scales.push(scale);
    trials.rates[row] = rate;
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
        trials.points[row * n + i] = draw < 0.1 ? random.double() : points[(draw < 0.55 ? pBest : r1) * n + i];
        continue;
      }
      const own = points[row * n + i];
      const gene = own + scale * (points[pBest * n + i] - own + points[r1 * n + i] - points[r2 * n + i]);
      trials.points[row * n + i] = gene < 0 ? own / 2 : gene > 1 ? (own + 1) / 2 : gene;
    }
  }
  return trials;
}

function drawScale(centre: number, random: Random): number {
  for (;;) {
    const scale = centre + 0.1 * Math.tan(Math.PI * (random.uniform() - 0.5));
    if (scale > 0) return Math.min(1, scale);
  }
}

/**
 * Says whether any trial beat its parent. A success weighs by how many parents it overtook, not by its gain, so that
 * only the order of the scores matters.
 */
function select(solver: Shade, trials: Trials, values: number[], { random, dimension: n }: NormalizedProblem): boolean {
  const { points } = solver;
  const size = values.length;
  const before = Float64Array.from(solver.values).sort();
  let [weights, rates, scales, squares] = [0, 0, 0, 0];
  for (let row = 0; row < size; row++) {
    if (values[row] > solver.values[row]) continue;
    if (values[row] < solver.values[row]) {
      const weight = 1 + countBelow(before, solver.values[row]) - countBelow(before, values[row]);
      weights += weight;
      rates += weight * trials.rates[row];
      scales += weight * trials.scales[row];
      squares += weight * trials.scales[row] ** 2;
      const place = size + (solver.archived < size ? solver.archived++ : random.below(size));
      points.copyWithin(place * n, row * n, (row + 1) * n);
    }
    for (let at = row * n; at < (row + 1) * n; at++) points[at] = trials.points[at];
    solver.values[row] = values[row];
  }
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
