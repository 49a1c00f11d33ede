// This is a trust-region search on quadratic models of the objective and of each limit. It is plain data, and knows
// nothing of who scores its points: `propose` gives some, `record` takes each result, and `judge` resizes the region.
import { largest } from "../../../local-search/algebra.js";
import type { Random } from "../../../random/random.js";
import { FITTED } from "../fitted.js";
import { failingEdge } from "./edge.js";
import { fitModels, type Learnt, type Models, nothingLearnt } from "./fit.js";
import { MOST_TRIED, roundedStep, snapped } from "./integers.js";
import { type LimitedStep, limitedStep } from "./limits.js";
import { norm, scaled } from "./matrix.js";
import { explodedSamples } from "./outliers.js";
import { axisPoints, doubtfulDirections, probeAlong } from "./probes.js";
import { boundsAround, pointAfter, type Region, reachesOf, regionOf, reshaped, resized } from "./region.js";
import { valueAt } from "./regression.js";
import { capacityFor, nearest, type Sample } from "./samples.js";
import type { HalfSpace } from "./step.js";

export interface ModelSearch {
  /** The samples are never empty. Both lists forget the points that lie farthest from the centre. */
  samples: Sample[];
  failures: { point: Float64Array }[];
  /** Each gene takes this many values, or any if that is 0. */
  levels: number[];
  /** The first design has moved this many of the genes. */
  designed: number;
  region: Region;
  learnt: Learnt;
  /** The centre is the sample of least value once each unit of a limit's excess is charged at this price. */
  penalties: Float64Array | null;
  /** A step aims this far inside each limit, which is about what its model was last wrong by. */
  margins: Float64Array;
  /** The last step brought this share of the gain that was forecast. */
  ratio: number;
}

/** A forecast says what the models expect of a step. */
export interface Forecast {
  /** These are the penalised value at the centre, and how far the step should lower it. */
  from: number;
  gain: number;
  excesses: Float64Array;
  /** The step has this length, as a share of the way to the region's edge. */
  length: number;
  /** This is true if a score's noise is larger than the gain. */
  drowned: boolean;
}

export interface Proposal {
  /** With a forecast, the first point is the step and the others are probes. Without points, the search is at an end. */
  points: Float64Array[];
  forecast: Forecast | null;
}

/** The region starts around the best of the samples, and reaches as far as the `radii` in each gene. */
export function startSearch(samples: Sample[], radii: Float64Array, levels?: number[]): ModelSearch {
  const limits = samples[0].excesses.length;
  return {
    samples,
    failures: [],
    levels: levels ?? Array(radii.length).fill(0),
    designed: 0,
    region: regionOf(radii),
    learnt: nothingLearnt(limits),
    penalties: null,
    margins: new Float64Array(limits),
    ratio: 1,
  };
}

/** Until the limits have prices, the least violation comes first. */
export function penalised({ penalties }: ModelSearch, { value, excesses }: Omit<Sample, "point">): number {
  let sum = value;
  for (let k = 0; k < excesses.length; k++)
    if (excesses[k] > 0) sum += (penalties ? penalties[k] : 1e150) * excesses[k];
  return sum;
}

export function centreOf(search: ModelSearch): Sample {
  let [centre, least] = [search.samples[0], Number.POSITIVE_INFINITY];
  for (const sample of search.samples) {
    const value = penalised(search, sample);
    if (value < least) [centre, least] = [sample, value];
  }
  return centre;
}

/** With many points in a round, the probes lie around the step's end, on the guess that the step will gain. */
export interface Lookahead {
  /** A probe's length is this share of the step's. */
  length: number;
  /** These further multiples of the step are tried too. */
  multiples: readonly number[];
}

/**
 * This gives a step and its probes, of which there are at least `leastProbes`, or just so many with a `lookahead`.
 * It also reshapes the region.
 */
export function propose(search: ModelSearch, random: Random, leastProbes = 0, lookahead?: Lookahead): Proposal {
  const { region, learnt, levels } = search;
  const centre = centreOf(search);
  const n = centre.point.length;
  const { kept: others, moves } = keepUsableSamples(search, centre);
  if (search.designed === 0 && surrounded(moves, n)) search.designed = n;
  if (search.designed < n) return continueDesign(search, centre, leastProbes > 0 || lookahead ? n : Math.ceil(n / 10));
  const models = others.length > 0 ? fitModels(learnt, centre, others, moves, region) : undefined;
  if (!models) return retreat(search, centre, others.length);

  const step = stepFrom(search, centre, models, moves);
  const forecast = forecastOf(search, centre, models, step);
  const { probes, shape, radius } = FITTED.model;
  const afterLoss = isYoung(search) ? FITTED.model.young.afterLoss : probes.afterLoss;
  const wanted = Math.floor(n * (search.ratio > radius.poor ? probes.afterGain : afterLoss) + random.uniform());
  const length = (lookahead ?? probes).length * Math.max(probes.least, forecast.length);
  // Where the model overrates the curvature along the way, only a point well ahead can put it right.
  const timid = search.ratio > radius.timid && forecast.length > 0 && forecast.length < 0.8;
  const multiples = lookahead?.multiples ?? (timid ? [Math.max(probes.ahead, 0.5 / forecast.length)] : []);
  const steps = [1, ...multiples].map((times) => pointAfter(region, centre.point, scaled(step.move, times)));
  const count = lookahead ? leastProbes : Math.max(wanted, leastProbes);
  const points = doubtfulDirections(models.gradientCovariance, count, random).map((direction) =>
    probeAlong(direction, length, step.reducedGradient, region, lookahead ? steps[0] : centre.point),
  );
  points.unshift(...steps);
  const floor = shape.slopeFloor * norm(step.reducedGradient) + shape.doubtFloor * models.doubt;
  search.region = reshaped(
    region,
    models.curvature,
    floor,
    others.length < shape.fromPerGene * n ? 0 : shape.rate,
    shape.longest,
  );
  return { points: points.map((point) => snapped(point, levels)), forecast };
}

/** This forgets the samples that are far from the centre, and those at which a limit has exploded. */
function keepUsableSamples(search: ModelSearch, centre: Sample): { kept: Sample[]; moves: Float64Array } {
  const nearestOf = (samples: Sample[]) =>
    nearest(samples, capacityFor(centre.point.length), search.region, centre.point);
  const near = nearestOf(search.samples.filter((sample) => sample !== centre));
  const exploded = explodedSamples(centre, near.kept, near.moves);
  const usable = exploded.size > 0 ? nearestOf(near.kept.filter((sample) => !exploded.has(sample))) : near;
  search.samples = [centre, ...usable.kept];
  return usable;
}

/** A result without a sample is a failure. */
export function record(search: ModelSearch, point: Float64Array, sample: Sample | undefined): void {
  if (sample) search.samples.push(sample);
  else search.failures.push({ point });
}

/** This resizes the region by how much of its forecast gain a step has brought. */
export function judge(search: ModelSearch, forecast: Forecast, result: Sample | undefined): void {
  const { good, poor, grow, follow, exact } = FITTED.model.radius;
  const { shrink } = isYoung(search) ? FITTED.model.young : FITTED.model.radius;
  const ratio = result && forecast.gain > 0 ? (forecast.from - penalised(search, result)) / forecast.gain : -1;
  search.ratio = ratio;
  // If noise hid the gain, the region grows, because a smaller one would hide it all the more.
  const loss = !result ? FITTED.model.edge.shrink : forecast.drowned ? FITTED.model.radius.drowned : shrink;
  const wanted = Math.min(ratio > good ? grow : ratio > poor ? 1 : loss, follow * forecast.length);
  search.region = resized(search.region, Math.max(Math.abs(ratio - 1) < 0.1 ? exact : shrink, wanted));
  if (!result) return;
  const errors = result.excesses.map((excess, k) => Math.abs(excess - forecast.excesses[k]));
  const { kept, added } = FITTED.model.margin;
  search.margins = search.margins.map((margin, k) => kept * margin + added * errors[k]);
}

/**
 * The first radius is only a guess, so a search with few samples answers a poor step by shrinking more and probing
 * less.
 */
const isYoung = ({ samples, levels }: ModelSearch): boolean =>
  samples.length < FITTED.model.young.perGene * (levels.length + 2);

/** Each part of the design starts from the best point so far, so that the design itself makes headway. */
function continueDesign(search: ModelSearch, centre: Sample, count: number): Proposal {
  const points = axisPoints(centre.point, reachesOf(search.region)).slice(search.designed, search.designed + count);
  search.designed += points.length;
  return { points: points.map((point) => snapped(point, search.levels)), forecast: null };
}

/** This says whether enough samples lie near the centre for a model that needs no design of its own. */
function surrounded(moves: Float64Array, n: number): boolean {
  let count = 0;
  for (let at = 0; at < moves.length; at += n) if (norm(moves.subarray(at, at + n)) < 4) count++;
  return count >= n;
}

/** Where the whole design has failed, a smaller one is tried. */
function retreat(search: ModelSearch, centre: Sample, others: number): Proposal {
  search.region = resized(search.region, 0.2);
  const reaches = reachesOf(search.region);
  const points = others > 0 || largest(reaches) < 1e-4 ? [] : axisPoints(centre.point, reaches);
  return { points: points.map((point) => snapped(point, search.levels)), forecast: null };
}

function stepFrom(search: ModelSearch, centre: Sample, models: Models, moves: Float64Array): LimitedStep {
  const { region, levels, margins } = search;
  const { point, excesses } = centre;
  const n = point.length;
  const walls: HalfSpace[] = boundsAround(region, point);
  const failures = nearest(search.failures, 3 * n + 3, region, point);
  search.failures = failures.kept;
  const edge = failures.kept.length > 0 ? failingEdge(failures.moves, moves, n) : undefined;
  if (edge) walls.push(edge);
  const stepWithin = (pins: HalfSpace[]): LimitedStep => limitedStep(models, excesses, margins, [...walls, ...pins]);
  const step = stepWithin([]);
  return levels.some((count) => count > 0) ? roundedStep(step, stepWithin, models, centre, search) : step;
}

/** This also updates the penalties from the step's prices. A penalty rises at once, and falls slowly. */
function forecastOf(search: ModelSearch, centre: Sample, models: Models, step: LimitedStep): Forecast {
  const { objective, limits, unit, noise } = models;
  const before = search.penalties ?? step.penalties;
  search.penalties = step.penalties.map((price, k) =>
    Math.max(price, price > 0 ? Math.sqrt(price) * Math.sqrt(before[k]) : before[k]),
  );
  search.learnt.multipliers = step.multipliers;
  const excesses = centre.excesses.map((excess, k) => excess + valueAt(limits[k], step.move));
  const from = penalised(search, centre);
  const gain = from - penalised(search, { value: centre.value + unit * valueAt(objective, step.move), excesses });
  return { from, gain, excesses, length: norm(step.move), drowned: gain > 0 && noise * unit > gain };
}

/** This is about how many multiplications the next proposal takes, so that a caller can bound its cost by counts. */
export function workOf({ samples, margins, levels }: ModelSearch): number {
  const n = levels.length;
  const m = Math.min(samples.length, capacityFor(n));
  const steps =
    (margins.length > 0 ? 3 : 1) * (1 + 2 * Math.min(MOST_TRIED, levels.filter((count) => count > 0).length));
  return (
    5e4 + m * m * (m / 3 + 4 * n + 20) + n * n * (25 * n + 5 * m) + margins.length * (m * (n * n + 2 * m) + steps * 1e4)
  );
}
