// A pair model estimates a permutation's score as a sum over pairs: of neighbours, or of an item and its place. It is
// fitted to each child's difference from its parent, by a Kalman filter that keeps only the variances.
import type { Individual } from "../climb.js";

/** A model has at most this many slots. In a longer permutation, several pairs share one. */
const MOST_SLOTS = 2 ** 15;
/** A child that differs in more pairs says too little about any of them. */
const MOST_CHANGED = 16;
/** The record of errors fades by 1/e over this many children. */
const MEMORY = 500;
/** The score may be no sum over pairs, so the filter allows for noise, and keeps a least uncertainty for each pair. */
const NOISE = 0.02;
const LEAST_DOUBT = 0.02;

export interface PairModel {
  /** Each pair has its worth, and then its doubt: a standard error, as a share of what it was at first. */
  cells: Float64Array;
  /** These are the mean size of a difference for each pair in it, and of the error in foreseeing it. */
  scale: number;
  error: number;
  lessons: number;
}

export const neighbourPair = (a: number, b: number): number => {
  const larger = Math.max(a | 0, b | 0);
  return (Math.imul(larger, larger + 1) >>> 1) + Math.min(a | 0, b | 0);
};
export const placePair = (item: number, place: number, length: number): number => item * length + place;

export function emptyPairModel(pairs: number): PairModel {
  const cells = new Float64Array(2 * Math.min(pairs, MOST_SLOTS));
  for (let cell = 1; cell < cells.length; cell += 2) cells[cell] = 1;
  return { cells, scale: 0, error: 0, lessons: 0 };
}

const cellOf = (pair: number): number => 2 * (pair & (MOST_SLOTS - 1));

/** This gives what a pair is thought to be worth, plus `optimism` for each unit of its uncertainty. */
export function worth({ cells }: PairModel, pair: number, optimism: number): number {
  const cell = cellOf(pair);
  return cells[cell] + optimism * cells[cell + 1];
}

/** The model has lately foreseen this share of the differences. */
export function explains({ scale, error }: PairModel): number {
  return scale > 0 ? 1 - error / scale : 0;
}

export function learnNeighbours(model: PairModel, parent: Individual, children: readonly Individual[]): void {
  const [parentPlaces, childPlaces] = [new Int32Array(parent.genes.length), new Int32Array(parent.genes.length)];
  locate(parent.genes, parentPlaces);
  for (const { genes, merit } of children) {
    const added = brokenPairs(genes, parentPlaces);
    if (added.length === 0 || added.length > MOST_CHANGED) continue;
    locate(genes, childPlaces);
    update(model, added, brokenPairs(parent.genes, childPlaces), merit - parent.merit);
  }
}

function locate(x: Float64Array, places: Int32Array): void {
  for (let place = 0; place < x.length; place++) places[x[place] | 0] = place;
}

/** This gives the cells of the neighbours in the ring `x` that are not neighbours in the order with those `places`. */
function brokenPairs(x: Float64Array, places: Int32Array): number[] {
  const cells: number[] = [];
  for (let i = 0, before = x[x.length - 1] | 0; i < x.length; before = x[i++] | 0) {
    const gap = Math.abs(places[x[i] | 0] - places[before]);
    if (gap !== 1 && gap !== x.length - 1) cells.push(cellOf(neighbourPair(before, x[i])));
  }
  return cells;
}

export function learnPlaces(model: PairModel, parent: Individual, children: readonly Individual[]): void {
  const { length } = parent.genes;
  for (const { genes, merit } of children) {
    const added: number[] = [];
    const removed: number[] = [];
    for (let place = 0; place < length && added.length <= MOST_CHANGED; place++) {
      if (genes[place] === parent.genes[place]) continue;
      added.push(cellOf(placePair(genes[place], place, length)));
      removed.push(cellOf(placePair(parent.genes[place], place, length)));
    }
    if (added.length > 0 && added.length <= MOST_CHANGED) update(model, added, removed, merit - parent.merit);
  }
}

function update(model: PairModel, added: number[], removed: number[], difference: number): void {
  const { cells } = model;
  let error = difference;
  let variance = NOISE;
  for (let i = 0; i < added.length; i++) {
    error -= cells[added[i]] - cells[removed[i]];
    variance += cells[added[i] + 1] ** 2 + cells[removed[i] + 1] ** 2;
  }
  const weight = 1 / Math.min(++model.lessons, MEMORY);
  const size = Math.sqrt(2 * added.length);
  model.scale += weight * (Math.abs(difference) / size - model.scale);
  model.error += weight * (Math.abs(error) / size - model.error);
  for (let i = 0; i < added.length; i++) {
    correct(cells, added[i], error, variance);
    correct(cells, removed[i], -error, variance);
  }
}

function correct(cells: Float64Array, cell: number, error: number, variance: number): void {
  const share = cells[cell + 1] ** 2 / variance;
  cells[cell] += share * error;
  cells[cell + 1] = Math.max(LEAST_DOUBT, cells[cell + 1] * Math.sqrt(1 - share));
}
