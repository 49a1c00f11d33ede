// Zoom closes in on a bowl that is too rough for slopes: rippled, stepped, spiky or noisy. Each iteration scores
// mirrored pairs of points and fits a sphere to their ranks. It moves to the sphere's centre, takes its next shape from
// what the sphere left unexplained, and shrinks by how sure it is of the centre. That takes fewer iterations than
// CMA-ES, whose step can only shrink slowly.

import { dot } from "../../../local-search/algebra.js";
import { raise } from "../../../power.js";
import { clip, distance } from "../cube.js";
import { FITTED } from "../fitted.js";
import { spreadNormals } from "../normal.js";
import { isMeasurable, type NormalizedProblem, orderOf, type PointSteps } from "../normalized-problem.js";
import { addOuter, type Covariance, correlate, factorise, identity, shapedLike, solve, widest } from "./covariance.js";

const { shrink, learning } = FITTED.zoom;
const MOST_PAIRS_FOR_WIDTH = 512;

/**
 * This is one solver, from its start until it converges. It searches the ordered genes, and leaves the choices fixed.
 */
export interface Zoom {
  kind: "zoom";
  /** This is the lowest value that the solver has seen. */
  value: number;
  centre: Float64Array;
  sigma: number;
  covariance: Covariance;
  pairs: number;
}

/** This sphere is fitted to the ranks, in the coordinates in which the points were standard normal. */
interface Sphere {
  /** The sphere's centre lies at `offset` from the sample's, with a standard `error` in each direction. */
  offset: Float64Array;
  error: number;
  /** The curvature is 1 if the ranks are those of a perfect sphere around the sample's centre. */
  curvature: number;
  /** Each pair lies this far above the sphere. */
  residuals: number[];
}

export function startZoom(
  centre: Float64Array,
  sigma: number,
  times: number,
  problem: NormalizedProblem,
  shape: Float64Array | null,
): Zoom {
  const n = problem.cube.ordered;
  const covariance = shape && n === problem.cube.reals ? shapedLike(shape, n) : identity(n);
  const pairs = Math.round(
    Math.max(
      times * (FITTED.zoom.pairs.perGene * n + FITTED.zoom.pairs.more),
      Math.min(problem.width / 2, MOST_PAIRS_FOR_WIDTH),
    ),
  );
  return { kind: "zoom", value: Number.POSITIVE_INFINITY, centre, sigma, covariance, pairs };
}

/** This makes one iteration, and says whether the solver is worth going on with. */
export function* stepZoom(solver: Zoom, problem: NormalizedProblem): PointSteps<boolean> {
  const { normals, points } = drawPairs(solver, problem);
  return learnFromPairs(solver, normals, yield points, problem);
}

/** One iteration's points lie end to end, and each pair was made from one of the normal vectors. */
export interface Pairs {
  normals: Float64Array[];
  points: Float64Array;
}

export function drawPairs(solver: Zoom, problem: NormalizedProblem): Pairs {
  const normals = spreadNormals(solver.pairs, problem.cube.ordered, problem.random);
  return { normals, points: mirroredPoints(solver, normals, problem) };
}

/** This ends an iteration, and says whether the solver is worth going on with. */
export function learnFromPairs(
  solver: Zoom,
  normals: Float64Array[],
  values: number[],
  problem: NormalizedProblem,
): boolean {
  const n = problem.cube.ordered;
  const order = orderOf(values);
  const [lowest, median] = [values[order[0]], values[order[solver.pairs]]];
  solver.value = Math.min(solver.value, lowest);
  const sphere = fitSphere(normals, heightsOf(values, order, normals));
  if (!sphere || values[order[order.length - 1]] === lowest) return false;
  recentre(solver, sphere);
  if (!reshape(solver, sphere, normals)) return false;

  const { champion } = problem;
  const reach = solver.sigma * widest(solver.covariance, n);
  if (!(reach > 1e-16)) return false;
  if (champion.settled && reach < 2e-3 && distance(solver.centre, champion.point) < 3 * reach) return false;
  // What is left to gain here is about the spread of the values.
  const spread = median - lowest;
  return (
    !isMeasurable(spread) ||
    spread > Math.max(1e-14 * Math.abs(lowest), FITTED.zoom.leastSpread * (lowest - champion.value))
  );
}

function mirroredPoints(
  { centre, sigma, covariance }: Zoom,
  normals: Float64Array[],
  problem: NormalizedProblem,
): Float64Array {
  const points = problem.copies(centre, 2 * normals.length);
  const move = new Float64Array(problem.cube.ordered);
  for (let pair = 0, at = 0; pair < normals.length; pair++, at += 2 * centre.length) {
    correlate(covariance, move.length, normals[pair], move, 0);
    for (let i = 0; i < move.length; i++) {
      points[at + i] = clip(centre[i] + sigma * move[i]);
      points[at + centre.length + i] = clip(centre[i] - sigma * move[i]);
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
  const curvature = Math.max(fitted, FITTED.zoom.leastCurvature);
  return {
    offset: slopes.map((slope) => -slope / (2 * curvature)),
    error: Math.sqrt(Math.max(0, differences - dot(slopes, moments))) / (pairs - n) / (2 * curvature),
    curvature,
    residuals: means.map((mean, pair) => mean - fitted * (squares[pair] - middle)),
  };
}

function recentre(solver: Zoom, { offset, error }: Sphere): void {
  const n = offset.length;
  const length = FITTED.zoom.move.share * Math.sqrt(dot(offset, offset) / n);
  const share = FITTED.zoom.move.share * Math.min(1, FITTED.zoom.move.longest / length);
  const move = new Float64Array(n);
  correlate(solver.covariance, n, offset, move, 0);
  solver.centre = solver.centre.map((gene, i) => (i < n ? clip(gene + solver.sigma * share * move[i]) : gene));
  // A centre that lay far off is less certain, so a long move makes the sample shrink less.
  const doubt = Math.sqrt(error * error + shrink.moveWeight * length * length);
  solver.sigma *= Math.min(shrink.most, Math.max(shrink.least, shrink.factor * raise(doubt, shrink.power)));
}

/** This narrows the sample where the pairs lay above the sphere, and widens it where they lay below. */
function reshape({ covariance }: Zoom, { curvature, residuals }: Sphere, normals: Float64Array[]): boolean {
  const [pairs, n] = [normals.length, normals[0].length];
  const excess = { full: true, cells: new Float64Array(covariance.cells.length) };
  for (let pair = 0; pair < pairs; pair++) addOuter(excess, n, residuals[pair] / (2 * pairs), normals[pair], 0);
  const cell = (i: number, j: number): number => excess.cells[i < j ? (j * (j + 1)) / 2 + i : (i * (i + 1)) / 2 + j];
  // The fewer pairs there are for each cell of the covariance, the more of the residuals is chance, so less is learnt.
  const trust =
    (learning.rate * pairs) /
    (pairs + learning.pairsPerCell * excess.cells.length) /
    Math.max(curvature, learning.leastCurvature);
  const rate = Math.min(trust, learning.longest / Math.sqrt(2 * dot(excess.cells, excess.cells))) / 2;
  const [direction, column] = [new Float64Array(n), new Float64Array(n)];
  covariance.cells.fill(0);
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) direction[i] = +(i === j) - rate * cell(i, j);
    correlate(covariance, n, direction, column, 0);
    addOuter(covariance, n, 1, column, 0);
  }
  return factorise(covariance, n);
}
