// This solver searches the range of one gene at a time. Its cost on a separable problem is linear in the genes.

import { clip } from "../cube.js";
import { type EvaluatedPoint, isMeasurable, type NormalizedProblem, type PointSteps } from "../normalized-problem.js";

/** Each round refines this many of the deepest local minima along the gene. */
const DIPS = [5, 3, 2, 1];

/** This is the state of one sweep over the genes. */
export interface Axes extends EvaluatedPoint {
  kind: "axes";
  /** These genes are still to be searched, and the last one is next. */
  genes: number[];
  /** The search spreads `samples` points over a range of length `window` around the point. */
  window: number;
  samples: number;
  /** The sweep is given up when this many more genes bring nothing. */
  patience: number;
}

interface LinePoint {
  at: number;
  value: number;
}

export function startAxes(problem: NormalizedProblem, window: number, samples: number, patience: number): Axes {
  const genes = Int32Array.from({ length: problem.dimension }, (_, gene) => gene);
  problem.random.shuffle(genes, 0, genes.length);
  const { point, value } = problem.champion;
  return { kind: "axes", point, value, genes: [...genes], window, samples, patience };
}

/** This searches one gene, and says whether the sweep is worth going on with. */
export function* stepAxes(solver: Axes, problem: NormalizedProblem): PointSteps<boolean> {
  const { window, samples } = solver;
  const gene = solver.genes.pop() as number;
  const start = solver.point[gene];
  const line: LinePoint[] = [{ at: start, value: solver.value }];
  const levels = problem.cube.levels[gene];
  const countable = levels > 0 && (gene >= problem.cube.ordered || levels * window <= samples);
  yield* probe(
    solver.point,
    gene,
    countable ? otherValues(solver, gene, problem) : grid(solver, gene, problem),
    line,
    problem,
  );
  for (const count of countable ? [] : DIPS) {
    const places = bottoms(line).slice(0, count);
    if (places.length > 0) yield* probe(solver.point, gene, places, line, problem);
  }
  const lowest = line.reduce((low, sample) => (sample.value < low.value ? sample : low));
  if (lowest.value < solver.value) {
    solver.point = solver.point.slice();
    solver.point[gene] = lowest.at;
    solver.value = lowest.value;
  }
  solver.patience += Math.abs(solver.point[gene] - start) > (countable ? 0 : window / samples) ? 1 : -1;
  return solver.genes.length > 0 && solver.patience > 0;
}

function grid({ point, window, samples }: Axes, gene: number, { random }: NormalizedProblem): number[] {
  const from = Math.min(1 - window, Math.max(0, point[gene] - window / 2));
  const offset = random.double();
  const places = Array.from({ length: samples }, (_, k) => from + (window * (k + offset)) / samples);
  return window === 1 ? [0, ...places, 1] : places;
}

/** This gives the values of an integer that are nearest to the point's, or those of a choice from a random one on. */
function otherValues({ point, samples }: Axes, gene: number, { cube, random }: NormalizedProblem): number[] {
  const [levels, own] = [cube.levels[gene], cube.levelAt(gene, point[gene])];
  const count = Math.min(levels, samples + 1);
  const first = gene < cube.ordered ? Math.min(levels - count, Math.max(0, own - (count >> 1))) : random.below(levels);
  const chosen = Array.from({ length: count }, (_, k) => (first + k) % levels);
  return chosen.filter((level) => level !== own).map((level) => cube.shareOf(gene, level));
}

function* probe(
  point: Float64Array,
  gene: number,
  places: number[],
  line: LinePoint[],
  problem: NormalizedProblem,
): PointSteps {
  const points = problem.copies(point, places.length);
  for (let row = 0; row < places.length; row++) points[row * point.length + gene] = places[row];
  const values = yield points;
  for (let row = 0; row < places.length; row++) line.push({ at: places[row], value: values[row] });
  line.sort((a, b) => a.at - b.at);
}

/** This gives the bottom of the parabola through each local minimum and its neighbours, the deepest first. */
function bottoms(line: LinePoint[]): number[] {
  const found: LinePoint[] = [];
  for (let k = 1; k + 1 < line.length; k++) {
    const [left, dip, right] = [line[k - 1], line[k], line[k + 1]];
    if (!(dip.value < left.value && dip.value <= right.value)) continue;
    if (!isMeasurable(left.value) || !isMeasurable(right.value)) continue;
    const fall = (dip.value - left.value) / (dip.at - left.at);
    const bend = ((right.value - dip.value) / (right.at - dip.at) - fall) / (right.at - left.at);
    const shift = (left.at - dip.at) / 2 - fall / (2 * bend);
    if (Math.abs(shift) > 1e-7) found.push({ at: clip(dip.at + shift), value: dip.value - bend * shift * shift });
  }
  return found.sort((a, b) => a.value - b.value).map(({ at }) => at);
}

/** This says whether the genes seem not to interact. If so, swapping genes between two points keeps their sum. */
export function* isSeparable(problem: NormalizedProblem): PointSteps<boolean> {
  const n = problem.dimension;
  const points = problem.copies(problem.randomPoints(2), 2);
  for (let i = 0; i < n; i += 2) [points[2 * n + i], points[3 * n + i]] = [points[n + i], points[i]];
  const [a, b, c, d] = yield points;
  const tolerance = Math.max(1e-6, problem.findings.resolution);
  return Math.abs(a - c + (b - d)) < tolerance * (Math.abs(a - c) + Math.abs(a - d));
}
