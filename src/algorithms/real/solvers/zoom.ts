// Closes in on a bowl that is too rough for slopes: rippled, stepped, spiky or noisy. Each iteration scores mirrored
// pairs of points and fits a sphere to their ranks. It moves to the sphere's centre, takes its next shape from what the
// sphere left unexplained, and shrinks by how sure it is of the centre. That takes fewer iterations than CMA-ES, whose
// step can only shrink slowly.

import { dot } from "../../../local-search/algebra.js";
import { raise } from "../../../power.js";
import { clip, distance } from "../cube.js";
import { spreadNormals } from "../normal.js";
import { type Arena, isMeasurable, orderOf, type Probing } from "../normalized-problem.js";
import { addOuter, type Covariance, correlate, factorise, identity, shapedLike, solve, widest } from "./covariance.js";

/** The share of the way to the sphere's centre that is gone, and the longest move, in deviations for each gene. */
const STRIDE = 0.87;
const LONGEST_MOVE = 0.48;
/** A flatter fit would put the centre further off than the sample can tell. */
const FLATTEST = 0.23;
const MOST_PAIRS_FOR_WIDTH = 512;

/** One run, from its start until it converges. It searches the ordered genes, and holds the choices. */
export interface Zoom {
  kind: "zoom";
  /** The lowest value that the run has seen. */
  value: number;
  centre: Float64Array;
  step: number;
  covariance: Covariance;
  pairs: number;
}

/** A sphere fitted to the ranks, in the coordinates in which the points were standard normal. */
interface Sphere {
  /** Where its centre is, and the standard error of that in each direction. */
  offset: Float64Array;
  error: number;
  /** It is 1 where the ranks are those of a perfect sphere around the sample's centre. */
  curvature: number;
  /** For each pair, how far it lies above the sphere. */
  residuals: number[];
}

export function startZoom(
  centre: Float64Array,
  step: number,
  times: number,
  arena: Arena,
  shape: Float64Array | null,
): Zoom {
  const n = arena.cube.ordered;
  const covariance = shape && n === arena.cube.reals ? shapedLike(shape, n) : identity(n);
  const pairs = Math.round(Math.max(times * (1.6 * n + 6.4), Math.min(arena.width / 2, MOST_PAIRS_FOR_WIDTH)));
  return { kind: "zoom", value: Number.POSITIVE_INFINITY, centre, step, covariance, pairs };
}

/** One iteration. Says whether the run is worth going on with. */
export function* stepZoom(run: Zoom, arena: Arena): Probing<boolean> {
  const n = arena.cube.ordered;
  const normals = spreadNormals(run.pairs, n, arena.random);
  const values = yield mirroredPoints(run, normals, arena);
  const order = orderOf(values);
  const [lowest, median] = [values[order[0]], values[order[run.pairs]]];
  run.value = Math.min(run.value, lowest);
  const sphere = fitSphere(normals, heightsOf(values, order, normals));
  if (!sphere || values[order[order.length - 1]] === lowest) return false;
  recentre(run, sphere);
  if (!reshape(run, sphere, normals)) return false;

  const { best } = arena;
  const reach = run.step * widest(run.covariance, n);
  if (!(reach > 1e-16)) return false;
  if (best.settled && reach < 2e-3 && distance(run.centre, best.point) < 3 * reach) return false;
  // What is left to gain here is about the spread of the values.
  const spread = median - lowest;
  return !isMeasurable(spread) || spread > Math.max(1e-14 * Math.abs(lowest), 0.085 * (lowest - best.value));
}

function mirroredPoints({ centre, step, covariance }: Zoom, normals: Float64Array[], arena: Arena): Float64Array {
  const points = arena.copies(centre, 2 * normals.length);
  const move = new Float64Array(arena.cube.ordered);
  for (let pair = 0, at = 0; pair < normals.length; pair++, at += 2 * centre.length) {
    correlate(covariance, move.length, normals[pair], move, 0);
    for (let i = 0; i < move.length; i++) {
      points[at + i] = clip(centre[i] + step * move[i]);
      points[at + centre.length + i] = clip(centre[i] - step * move[i]);
    }
  }
  return points;
}

/** Each point gets the height that its rank would have on a sphere. Equal values share theirs. */
function heightsOf(values: number[], order: number[], normals: Float64Array[]): Float64Array {
  const squares = Float64Array.from(normals, (normal) => dot(normal, normal)).sort();
  const heights = new Float64Array(values.length);
  for (let first = 0, end = 0; first < order.length; first = end) {
    let sum = 0;
    do sum += squares[end++ >> 1];
    while (end < order.length && values[order[end]] === values[order[first]]);
    for (let rank = first; rank < end; rank++) heights[order[rank]] = sum / (end - first);
  }
  return heights;
}

/** A pair's difference depends on the slope alone, and its mean on the curvature alone. */
function fitSphere(normals: Float64Array[], heights: Float64Array): Sphere | undefined {
  const [pairs, n] = [normals.length, normals[0].length];
  const products = { full: true, cells: new Float64Array((n * (n + 1)) / 2) };
  const moments = new Float64Array(n);
  const squares = normals.map((normal) => dot(normal, normal));
  const middle = squares.reduce((sum, square) => sum + square) / pairs;
  const means: number[] = [];
  let [differences, covariation, variation] = [0, 0, 0];
  for (let pair = 0; pair < pairs; pair++) {
    const difference = (heights[2 * pair] - heights[2 * pair + 1]) / 2;
    addOuter(products, n, 1, normals[pair], 0);
    for (let i = 0; i < n; i++) moments[i] += difference * normals[pair][i];
    differences += difference * difference;
    means.push((heights[2 * pair] + heights[2 * pair + 1]) / 2 - middle);
    covariation += (squares[pair] - middle) * means[pair];
    variation += (squares[pair] - middle) ** 2;
  }
  const slopes = solve(products.cells, moments);
  if (!slopes) return undefined;
  const fitted = covariation / variation;
  const curvature = Math.max(fitted, FLATTEST);
  return {
    offset: slopes.map((slope) => -slope / (2 * curvature)),
    error: Math.sqrt(Math.max(0, differences - dot(slopes, moments))) / (pairs - n) / (2 * curvature),
    curvature,
    residuals: means.map((mean, pair) => mean - fitted * (squares[pair] - middle)),
  };
}

function recentre(run: Zoom, { offset, error }: Sphere): void {
  const n = offset.length;
  const length = STRIDE * Math.sqrt(dot(offset, offset) / n);
  const share = STRIDE * Math.min(1, LONGEST_MOVE / length);
  const move = new Float64Array(n);
  correlate(run.covariance, n, offset, move, 0);
  run.centre = run.centre.map((gene, i) => (i < n ? clip(gene + run.step * share * move[i]) : gene));
  // A long move is itself a doubt about where the centre is.
  const doubt = Math.sqrt(error * error + 0.85 * length * length);
  run.step *= Math.min(0.92, Math.max(0.25, 1.2 * raise(doubt, 0.44)));
}

/** Narrows the sample where the pairs lay above the sphere, and widens it where they lay below. */
function reshape({ covariance }: Zoom, { curvature, residuals }: Sphere, normals: Float64Array[]): boolean {
  const [pairs, n] = [normals.length, normals[0].length];
  const excess = { full: true, cells: new Float64Array(covariance.cells.length) };
  for (let pair = 0; pair < pairs; pair++) addOuter(excess, n, residuals[pair] / (2 * pairs), normals[pair], 0);
  const cell = (i: number, j: number): number => excess.cells[i < j ? (j * (j + 1)) / 2 + i : (i * (i + 1)) / 2 + j];
  // The fewer pairs there are for each cell, the more of the excess is chance.
  const trust = (0.86 * pairs) / (pairs + 0.37 * excess.cells.length) / Math.max(curvature, 0.65);
  const rate = Math.min(trust, 0.93 / Math.sqrt(2 * dot(excess.cells, excess.cells))) / 2;
  const [direction, column] = [new Float64Array(n), new Float64Array(n)];
  covariance.cells.fill(0);
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) direction[i] = +(i === j) - rate * cell(i, j);
    correlate(covariance, n, direction, column, 0);
    addOuter(covariance, n, 1, column, 0);
  }
  return factorise(covariance, n);
}
