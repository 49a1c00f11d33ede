// Gradient-boosted regression trees (Friedman 2001), on genes that have been cut into bins.
import type { Random } from "../../src/random/random.js";

const TREES = 80;
const DEPTH = 3;
const LEARNING_RATE = 0.15;
/** A leaf counts this many more rows with no error, so that one odd row cannot carry it. */
const SHRINKAGE = 2;

/** One gene of every row, as the number of its bin. */
export interface Feature {
  values: Uint8Array;
  bins: number;
  ordered: boolean;
}

export type Tree = number | { feature: number; goesLeft: Uint8Array; left: Tree; right: Tree };

/** `rows` may name a row several times. The model's prediction is the sum of its trees. */
export function boost(features: Feature[], targets: Float64Array, rows: number[], random: Random): Tree[] {
  const mean = rows.reduce((sum, row) => sum + targets[row], 0) / rows.length;
  const errors = targets.map((target) => target - mean);
  const distinct = [...new Set(rows)];
  const trees: Tree[] = [mean];
  while (trees.length <= TREES) {
    const tree = grow(features, errors, rows, DEPTH, random);
    for (const row of distinct) errors[row] -= predict(tree, features, row);
    trees.push(tree);
  }
  return trees;
}

export function predict(tree: Tree, features: Feature[], row: number): number {
  let node = tree;
  while (typeof node !== "number") node = node.goesLeft[features[node.feature].values[row]] ? node.left : node.right;
  return node;
}

export function featuresOf(tree: Tree): number[] {
  return typeof tree === "number" ? [] : [tree.feature, ...featuresOf(tree.left), ...featuresOf(tree.right)];
}

const sums = new Float64Array(256);
const counts = new Int32Array(256);
const NATURAL_ORDER = Array.from({ length: 256 }, (_, bin) => bin);

function grow(features: Feature[], errors: Float64Array, rows: number[], depth: number, random: Random): Tree {
  let total = 0;
  for (const row of rows) total += errors[row];
  const leaf = (LEARNING_RATE * total) / (rows.length + SHRINKAGE);
  if (depth === 0) return leaf;
  const gain = (sum: number, count: number): number => (sum * sum) / (count + SHRINKAGE);
  let best = { gain: gain(total, rows.length), feature: -1, order: NATURAL_ORDER, low: 0, high: 0 };
  // Genes that split the rows alike tie, and a random start keeps the first gene from winning every tie.
  const start = random.below(features.length);
  for (let i = 0; i < features.length; i++) {
    const feature = (start + i) % features.length;
    const order = countBins(features[feature], errors, rows);
    let sum = 0;
    let count = 0;
    let low = 0;
    for (let high = 0; high < features[feature].bins; high++) {
      const bin = order[high];
      if (counts[bin] === 0) continue;
      const split = gain(sum, count) + gain(total - sum, rows.length - count);
      if (count > 0 && split > best.gain + 1e-12) best = { gain: split, feature, order, low, high };
      sum += sums[bin];
      count += counts[bin];
      low = high;
    }
  }
  if (best.feature < 0) return leaf;
  const { values, bins } = features[best.feature];
  const goesLeft = new Uint8Array(bins);
  // No row says where the step lies between two bins that hold some, so it is put anywhere.
  const last = best.low + random.below(best.high - best.low);
  for (let place = 0; place <= last; place++) goesLeft[best.order[place]] = 1;
  const sides: number[][] = [[], []];
  for (const row of rows) sides[goesLeft[values[row]]].push(row);
  const [right, left] = sides.map((side) => grow(features, errors, side, depth - 1, random));
  return { feature: best.feature, goesLeft, left, right };
}

/** Fills `sums` and `counts`, and gives the order in which the bins may be cut. Choices go by their mean error. */
function countBins({ values, bins, ordered }: Feature, errors: Float64Array, rows: number[]): number[] {
  for (let bin = 0; bin < bins; bin++) sums[bin] = counts[bin] = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    sums[values[row]] += errors[row];
    counts[values[row]]++;
  }
  if (ordered || bins === 2) return NATURAL_ORDER;
  const mean = (bin: number): number => sums[bin] / (counts[bin] + SHRINKAGE);
  return NATURAL_ORDER.slice(0, bins).sort((a, b) => mean(a) - mean(b));
}
