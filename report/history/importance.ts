// Which genes matter: each gene's total effect (Sobol's total index, by Jansen's estimator) on a model of the scores.
import { Random } from "../../src/random/random.js";
import { boost, type Feature, predict, type Tree, usesFeature } from "./boosting.js";
import { extentOf, type GeneColumn, triedShare, unitScale } from "./genes.js";
import type { Point } from "./sample.js";

const MOST_ROWS = 400;
const LEAST_ROWS = 20;
const ROWS_A_GENE = 4;
/** Rows count as one if their genes differ by less than this share of their ranges, as a root mean square. */
const LEAST_DISTANCE = 0.03;
const FIRST_SCORES = 16;
/** Scores that are nearer to each other than this share of their range count as alike. */
const ALIKE = 0.01;
/** This share of the rows that are needed must have other scores than the largest crowd has. */
const TELLING_SHARE = 0.75;
const BINS = 32;
const MOST_LEVELS = 255;
const REFITS = 20;
const PROBES = 400;
/** A model that explains less than this share of the rows that it has not seen is not believed. */
const LEAST_FIT = 0.3;

export interface Effect {
  /** This is an index into the gene columns. */
  gene: number;
  /** This share of the variance would go if the gene alone were fixed, as the median of the refits. */
  share: number;
  /** Nine in ten of the refits lie between these. */
  low: number;
  high: number;
  /** The rows cover this share of the gene's range. */
  tried: number;
}

/** `rows` is how many clearly different genomes were used, and `fit` is the model's R² on rows left out of it. */
export type Importance =
  | { verdict: "ranked"; rows: number; fit: number; effects: Effect[] }
  | { verdict: "too few"; rows: number; needed: number }
  | { verdict: "poor fit"; rows: number; fit: number }
  | { verdict: "crowded"; rows: number; alike: number }
  | { verdict: "flat"; rows: number };

/**
 * Ranks the genes, the most important first. A search crowds its rows where the genes that matter are already right, so
 * among those rows they seem not to matter. That is why the rows are spread out first, and why the model is probed evenly
 * over the ranges and not at the rows.
 */
export function importanceOf(columns: GeneColumn[], points: Point[]): Importance {
  const scored = points.filter(({ score }) => Number.isFinite(score)).sort((a, b) => a.count - b.count);
  const units = columns.map((column, gene) => unitValues(column, scored, gene));
  const chosen = spreadOut(columns, units, scored.length).sort((a, b) => a - b);
  const rows = chosen.length;
  const targets = tamed(chosen.map((row) => scored[row].score as number));
  if (rows >= LEAST_ROWS && varianceOf(targets) === 0) return { verdict: "flat", rows };
  const needed = Math.max(LEAST_ROWS, ROWS_A_GENE * columns.length);
  if (rows < needed) return { verdict: "too few", rows, needed };
  const alike = largestCrowd(targets);
  if (rows - alike < TELLING_SHARE * needed) return { verdict: "crowded", rows, alike };

  const random = Random.of(1);
  const binned = columns.map((column, gene) => binsOf(column, units[gene], chosen));
  const unseen = chosen.map((): number[] => []);
  const refits = Array.from({ length: REFITS }, () => {
    // An inactive field gets a random value, or its absence would stand in for the choice that switches it off.
    const features = binned.map((gene) => featureOf(gene, gene.known, random));
    const weights = new Int32Array(rows);
    for (let draw = 0; draw < rows; draw++) weights[random.below(rows)]++;
    const trees = boost(features, targets, weights, random);
    for (const [row, guess] of predict(trees, features).entries()) if (weights[row] === 0) unseen[row].push(guess);
    return totalEffects(trees, binned, random);
  });
  const misses = unseen.flatMap((guesses, row) => (guesses.length > 0 ? (meanOf(guesses) - targets[row]) ** 2 : []));
  const fit = 1 - meanOf(misses) / varianceOf(targets);
  if (fit < LEAST_FIT) return { verdict: "poor fit", rows, fit };
  const effects = columns.map((_, gene): Effect => {
    const shares = refits.map((refit) => refit[gene]).sort((a, b) => a - b);
    const tried = triedShare(
      columns[gene],
      scored.map(({ genes }) => genes[gene]),
    );
    return {
      gene,
      tried,
      share: (shares[REFITS / 2 - 1] + shares[REFITS / 2]) / 2,
      low: shares[1],
      high: shares[REFITS - 2],
    };
  });
  return { verdict: "ranked", rows, fit, effects: effects.sort((a, b) => b.share - a.share) };
}

/** Gives a gene's values from 0 to 1, or for a choice its indices. */
function unitValues({ levels, log }: GeneColumn, points: Point[], gene: number): Float64Array {
  const values = Float64Array.from(points, ({ genes }) => genes[gene]);
  return levels ? values : values.map(unitScale(log, extentOf(values)));
}

/** Picks rows one by one, each as far as can be from those before. */
function spreadOut(columns: GeneColumn[], units: Float64Array[], count: number): number[] {
  const nearest = new Float64Array(count).fill(Number.POSITIVE_INFINITY);
  const distances = new Float64Array(count);
  const least = columns.length * LEAST_DISTANCE ** 2;
  const chosen: number[] = [];
  for (let next = 0; chosen.length < MOST_ROWS && nearest[next] >= least; ) {
    chosen.push(next);
    distances.fill(0);
    // Two choices are as far apart as two random numbers are on average.
    for (const [gene, values] of units.entries()) addSquares(distances, values, next, columns[gene].levels ? 0.2 : 1);
    for (let row = 0; row < count; row++) nearest[row] = Math.min(nearest[row], distances[row]);
    for (let row = 0; row < count; row++) if (nearest[row] > nearest[next]) next = row;
  }
  return chosen;
}

/** Adds the square of each row's distance from one row along a gene, up to `most`. An inactive field adds nothing. */
function addSquares(distances: Float64Array, values: Float64Array, from: number, most: number): void {
  for (let row = 0; row < values.length; row++) {
    const square = (values[row] - values[from]) * (values[row] - values[from]);
    if (square > 0) distances[row] += Math.min(square, most);
  }
}

type Binned = Omit<Feature, "values"> & { known: number[] };

function binsOf({ levels }: GeneColumn, units: Float64Array, chosen: number[]): Binned {
  const values = chosen.map((row) => units[row]);
  const distinct = [...new Set(values.filter((value) => !Number.isNaN(value)))].sort((a, b) => a - b);
  // A gene that took only a few values, as a choice or a small integer does, has a bin for each.
  const few = levels !== undefined || distinct.length <= BINS / 2;
  const bins = few ? Math.max(1, Math.min(MOST_LEVELS, distinct.length)) : BINS;
  const known = values.map((value) =>
    Number.isNaN(value) ? value : Math.min(bins - 1, few ? distinct.indexOf(value) : Math.floor(value * BINS)),
  );
  return { known, bins, ordered: !levels };
}

/** Fills in a random bin wherever `known` has NaN. */
function featureOf({ bins, ordered }: Binned, known: number[], random: Random): Feature {
  const values = new Uint8Array(known.length);
  for (let row = 0; row < known.length; row++) values[row] = Number.isNaN(known[row]) ? random.below(bins) : known[row];
  return { values, bins, ordered };
}

function totalEffects(trees: Tree[], binned: Binned[], random: Random): number[] {
  const unknown = new Array<number>(PROBES).fill(Number.NaN);
  const probes = binned.map((gene) => featureOf(gene, unknown, random));
  const variance = varianceOf(predict(trees, probes));
  return binned.map((gene, index) => {
    const affected = trees.filter((tree) => usesFeature(tree, index));
    const [before, after] = [probes, probes.with(index, featureOf(gene, unknown, random))].map((at) =>
      predict(affected, at),
    );
    return Math.min(1, meanOf(before.map((value, probe) => (value - after[probe]) ** 2)) / (2 * variance) || 0);
  });
}

/**
 * Leaves ordinary scores nearly as they are, and takes the logarithm of far-off ones, up to a limit, so that a huge
 * penalty does not decide. The first scores say what is ordinary, since the later ones crowd round the best.
 */
function tamed(scores: number[]): Float64Array {
  const first = scores.slice(0, FIRST_SCORES).sort((a, b) => a - b);
  const [least, low, middle, high, most] = [0.1, 0.25, 0.5, 0.75, 0.9].map(
    (share) => first[Math.floor(share * first.length)],
  );
  const [lowest, highest] = extentOf(scores);
  const scale = high - low || most - least || highest - lowest || 1;
  const along = (score: number): number => Math.asinh((score - middle) / scale);
  const limit = 2 * Math.max(1, -along(least), along(most));
  return Float64Array.from(scores, (score) => Math.min(limit, Math.max(-limit, along(score))));
}

/** Counts the most scores that are alike. However many genomes reach one minimum, they say nothing of what leads there. */
function largestCrowd(targets: Float64Array): number {
  const [low, high] = extentOf(targets);
  return Math.max(
    ...targets.map((from) => targets.filter((to) => to >= from && to <= from + ALIKE * (high - low)).length),
  );
}

function meanOf(values: Float64Array | number[]): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum / values.length;
}

function varianceOf(values: Float64Array): number {
  const mean = meanOf(values);
  return meanOf(values.map((value) => (value - mean) ** 2));
}
