// Gradient-boosted regression trees (Friedman 2001), on genes that have been cut into bins.
import type { Random } from "../../src/random/random.js";

/**
 * Trees of one split come first, and take all that single genes explain. In a search's rows the genes move together, and
 * deeper trees would let one gene stand for all.
 */
const DEPTHS = [...new Array<number>(100).fill(1), ...new Array<number>(30).fill(3)];
const LEARNING_RATE = 0.3;
/** A leaf counts this many more rows with no error, so that one odd row cannot carry it. */
const SHRINKAGE = 2;

/** One gene of every row, as the number of its bin. */
export interface Feature {
  values: Uint8Array;
  bins: number;
  ordered: boolean;
}

/** A leaf has no `split`. */
export interface Tree {
  value: number;
  split: { feature: number; goesLeft: Uint8Array; left: Tree; right: Tree } | undefined;
}

/** A row's error is what the trees so far leave of its target, times its weight. */
interface Training {
  features: Feature[];
  weights: Int32Array;
  errors: Float64Array;
  random: Random;
}

/** Each row counts as often as its weight says. The model's prediction is the sum of its trees. */
export function boost(features: Feature[], targets: Float64Array, weights: Int32Array, random: Random): Tree[] {
  const rows = [...weights.keys()].filter((row) => weights[row] > 0);
  const mean = rows.reduce((sum, row) => sum + weights[row] * targets[row], 0) / weights.reduce((a, b) => a + b);
  const training = { features, weights, errors: targets.map((target, row) => weights[row] * (target - mean)), random };
  return [{ value: mean, split: undefined }, ...DEPTHS.map((depth) => grow(training, rows, depth))];
}

/** Gives the sum of these trees for every row. */
export function predict(trees: Tree[], features: Feature[]): Float64Array {
  const sums = new Float64Array(features[0].values.length);
  for (const tree of trees) {
    for (let row = 0; row < sums.length; row++) {
      let node = tree;
      for (let split = node.split; split; split = node.split)
        node = split.goesLeft[features[split.feature].values[row]] ? split.left : split.right;
      sums[row] += node.value;
    }
  }
  return sums;
}

export function usesFeature({ split }: Tree, feature: number): boolean {
  return (
    !!split && (split.feature === feature || usesFeature(split.left, feature) || usesFeature(split.right, feature))
  );
}

/** These hold the errors and the weights of one feature's bins. */
const binErrors = new Float64Array(256);
const binWeights = new Int32Array(256);
const NATURAL_ORDER = Array.from({ length: 256 }, (_, bin) => bin);

const gainOf = (error: number, weight: number): number => (error * error) / (weight + SHRINKAGE);

/** Grows a tree on these rows, and takes what it explains off their errors. */
function grow(training: Training, rows: number[], depth: number): Tree {
  const { features, weights, errors, random } = training;
  let error = 0;
  let weight = 0;
  for (const row of rows) {
    error += errors[row];
    weight += weights[row];
  }
  const cut = depth > 0 ? bestCut(training, rows, error, weight) : undefined;
  if (!cut) {
    const value = (LEARNING_RATE * error) / (weight + SHRINKAGE);
    for (const row of rows) errors[row] -= weights[row] * value;
    return { value, split: undefined };
  }
  const { values, bins } = features[cut.feature];
  const goesLeft = new Uint8Array(bins);
  // No row says where the step lies between two bins that hold some, so it is put anywhere.
  const last = cut.low + random.below(cut.high - cut.low);
  for (let place = 0; place <= last; place++) goesLeft[cut.order[place]] = 1;
  const sides: number[][] = [[], []];
  for (const row of rows) sides[goesLeft[values[row]]].push(row);
  const [left, right] = [grow(training, sides[1], depth - 1), grow(training, sides[0], depth - 1)];
  return { value: 0, split: { feature: cut.feature, goesLeft, left, right } };
}

/** Finds the feature, and the two places in the order of its bins, between which a cut explains the most. */
function bestCut(training: Training, rows: number[], error: number, weight: number) {
  const { features, random } = training;
  let best: { feature: number; order: number[]; low: number; high: number } | undefined;
  let most = gainOf(error, weight);
  // Genes that split the rows alike tie, and a random start keeps the first gene from winning every tie.
  const start = random.below(features.length);
  for (let i = 0; i < features.length; i++) {
    const feature = (start + i) % features.length;
    const order = fillBins(training, features[feature], rows);
    let leftError = 0;
    let leftWeight = 0;
    for (let low = 0, high = 0; leftWeight < weight; high++) {
      const bin = order[high];
      if (binWeights[bin] === 0) continue;
      const gain = gainOf(leftError, leftWeight) + gainOf(error - leftError, weight - leftWeight);
      if (leftWeight > 0 && gain > most * (1 + 1e-9)) {
        most = gain;
        best = { feature, order, low, high };
      }
      leftError += binErrors[bin];
      leftWeight += binWeights[bin];
      low = high;
    }
  }
  return best;
}

/** Gives the order in which the bins may be cut. Choices go by their mean error. */
function fillBins({ errors, weights }: Training, { values, bins, ordered }: Feature, rows: number[]): number[] {
  for (let bin = 0; bin < bins; bin++) binErrors[bin] = binWeights[bin] = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    binErrors[values[row]] += errors[row];
    binWeights[values[row]] += weights[row];
  }
  return ordered || bins === 2 ? NATURAL_ORDER : NATURAL_ORDER.slice(0, bins).sort(byMeanError);
}

function byMeanError(a: number, b: number): number {
  return binErrors[a] / (binWeights[a] + SHRINKAGE) - binErrors[b] / (binWeights[b] + SHRINKAGE);
}
