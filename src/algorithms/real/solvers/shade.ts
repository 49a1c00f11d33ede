// Success-history differential evolution (Tanabe and Fukunaga 2013): current-to-pbest/1/bin with an archive.
import type { Random } from "../../../random/random.js";
import { fillNormal } from "../normal.js";
import { type Arena, isMeasurable, orderOf, type Probing, type Spot } from "../normalized-problem.js";

const MEMORY = 6;
/** The share of the population that the others are drawn towards. */
const LEADERS = 0.15;

/** One run, from its start until it converges. */
export interface Shade {
  kind: "shade";
  /** The lowest value in the population. */
  value: number;
  /** The population, end to end, and after it an archive of as many beaten parents. */
  points: Float64Array;
  archived: number;
  /** Empty until the population has been scored. */
  values: number[];
  /** The means of the scale factors and crossover rates that worked, in the latest iterations where any did. */
  scales: number[];
  rates: number[];
  /** Iterations since any trial beat its parent. With noise some always do, so there it counts from the lowest `median`. */
  idle: number;
  median: number;
}

/** The population is the best of the `known` spots, or random where there are too few of them. */
export function startShade(arena: Arena, size: number, known: readonly Spot[]): Shade {
  const points = new Float64Array(2 * size * arena.dimension);
  const chosen = known.length < size ? [] : orderOf(known.map(({ value }) => value)).slice(0, size);
  if (chosen.length === 0) points.set(arena.randomPoints(size));
  for (const [row, i] of chosen.entries()) points.set(known[i].point, row * arena.dimension);
  const values = chosen.map((i) => known[i].value);
  const [scales, rates] = [Array(MEMORY).fill(0.5), Array(MEMORY).fill(0.5)];
  return {
    kind: "shade",
    value: Number.POSITIVE_INFINITY,
    points,
    archived: 0,
    values,
    scales,
    rates,
    idle: 0,
    median: Number.POSITIVE_INFINITY,
  };
}

/** Puts a migrant in place of the worst individual, if it is better. */
export function admit({ points, values }: Shade, { point, value }: Spot): void {
  const worst = orderOf(values).at(-1);
  if (worst === undefined || value >= values[worst] || values.includes(value)) return;
  points.set(point, worst * point.length);
  values[worst] = value;
}

/** One iteration. Says whether the run is worth going on with. */
export function* stepShade(run: Shade, arena: Arena): Probing<boolean> {
  if (run.values.length === 0 || arena.noisy) run.values = yield run.points.subarray(0, run.points.length / 2);
  const order = orderOf(run.values);
  const trials = breed(run, order, arena);
  const median = run.values[order[order.length >> 1]];
  const gained = select(run, trials, yield trials.points, arena);
  run.idle = (arena.noisy ? median < run.median : gained) ? 0 : run.idle + 1;
  run.median = Math.min(run.median, median);

  let worst = Number.NEGATIVE_INFINITY;
  run.value = Number.POSITIVE_INFINITY;
  for (const value of run.values) [run.value, worst] = [Math.min(run.value, value), Math.max(worst, value)];
  if (run.idle > 50) return false;
  if (!isMeasurable(worst)) return true;
  const spread = worst - run.value;
  return spread > 1e-14 * Math.abs(run.value) && spread > 0.01 * (run.value - arena.best.value);
}

interface Trials {
  points: Float64Array;
  scales: number[];
  rates: Float64Array;
}

function breed(run: Shade, order: number[], { random, cube, dimension: n }: Arena): Trials {
  const { points } = run;
  const size = order.length;
  const trials: Trials = { points: points.slice(0, size * n), scales: [], rates: new Float64Array(size) };
  fillNormal(trials.rates, random);
  for (let row = 0; row < size; row++) {
    const slot = random.below(MEMORY);
    const scale = drawScale(run.scales[slot], random);
    const rate = Math.min(1, Math.max(0, run.rates[slot] + 0.1 * trials.rates[row]));
    trials.scales.push(scale);
    trials.rates[row] = rate;
    const leader = order[random.below(Math.max(2, Math.round(LEADERS * size)))];
    const plus = (row + 1 + random.below(size - 1)) % size;
    let minus = row;
    while (minus === row || minus === plus) minus = random.below(size + run.archived);
    const forced = random.below(n);
    for (let i = 0; i < n; i++) {
      if (i !== forced && random.uniform() >= rate) continue;
      if (i >= cube.ordered) {
        // Choices have no differences to add, so one is copied, or now and then drawn afresh.
        const draw = random.uniform();
        trials.points[row * n + i] = draw < 0.1 ? random.double() : points[(draw < 0.55 ? leader : plus) * n + i];
        continue;
      }
      const own = points[row * n + i];
      const gene = own + scale * (points[leader * n + i] - own + points[plus * n + i] - points[minus * n + i]);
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
function select(run: Shade, trials: Trials, values: number[], { random, dimension: n }: Arena): boolean {
  const { points } = run;
  const size = values.length;
  const before = Float64Array.from(run.values).sort();
  let [weights, rates, scales, squares] = [0, 0, 0, 0];
  for (let row = 0; row < size; row++) {
    if (values[row] > run.values[row]) continue;
    if (values[row] < run.values[row]) {
      const weight = 1 + countBelow(before, run.values[row]) - countBelow(before, values[row]);
      weights += weight;
      rates += weight * trials.rates[row];
      scales += weight * trials.scales[row];
      squares += weight * trials.scales[row] ** 2;
      const place = size + (run.archived < size ? run.archived++ : random.below(size));
      points.copyWithin(place * n, row * n, (row + 1) * n);
    }
    for (let at = row * n; at < (row + 1) * n; at++) points[at] = trials.points[at];
    run.values[row] = values[row];
  }
  if (weights === 0) return false;
  run.scales = [...run.scales.slice(1), squares / scales];
  run.rates = [...run.rates.slice(1), rates / weights];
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
