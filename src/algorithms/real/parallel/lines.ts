// This solver searches along every gene at once, from one point. Where genes do not interact, the best values of all
// the lines together are the optimum. A line is refined at the bottom of a promising parabola, and otherwise in the gap
// that could hide a new best with the least curvature (Brent-STEP: Baudiš and Pošík 2015).
import { type EvaluatedPoint, isMeasurable, type NormalizedProblem, orderOf } from "../normalized-problem.js";
import { WIDE } from "./fitted.js";

/** A line gets at most `MOST_PLACES` points, and they lie at least `CLOSEST` apart. */
const MOST_PLACES = 400;
const CLOSEST = 1e-9;

export interface Line {
  axis: number;
  /** The places are the scored positions along the axis, in ascending order, and each has its value. */
  places: number[];
  values: number[];
  /** The line had this many places when its lowest one last moved to another dip. */
  jumpedAt: number;
}

export interface Lines extends EvaluatedPoint {
  kind: "lines";
  lines: Line[];
  /** A line's gaps are searched until it has `patience + 1.5 * jumpedAt` places. */
  patience: number;
  /** The batch holds the `blends`, which take the lowest places of several lines, and then the probes. */
  blends: Float64Array[];
  probes: { line: number; place: number }[];
}

export interface Sweep {
  /**
   * A sweep searches this many `axes`. Each gets `samples` places, over a range of length `window` around the champion.
   */
  axes: number;
  window: number;
  samples: number;
  patience: number;
}

export function startLines(sweep: Sweep, problem: NormalizedProblem): Lines {
  const { point, value } = problem.champion;
  const axes = Int32Array.from(point, (_, axis) => axis);
  problem.random.shuffle(axes, 0, axes.length);
  const lines = Array.from(axes.subarray(0, sweep.axes), (axis) => ({
    axis,
    places: [point[axis]],
    values: [value],
    jumpedAt: 0,
  }));
  const probes = lines.flatMap(({ axis }, line) =>
    grid(point[axis], axis, sweep, problem).map((place) => ({ line, place })),
  );
  return { kind: "lines", point, value, lines, patience: sweep.patience, blends: [], probes };
}

function grid(own: number, axis: number, { window, samples }: Sweep, { cube, random }: NormalizedProblem): number[] {
  const reach = axis >= cube.ordered ? 1 : Math.min(1, Math.max(window, axis < cube.reals ? 0 : 3 / cube.levels[axis]));
  const from = Math.min(1 - reach, Math.max(0, own - reach / 2));
  const offset = random.double();
  const places = Array.from({ length: samples }, (_, k) => from + (reach * (k + offset)) / samples);
  if (reach === 1) places.push(0, 1);
  if (axis < cube.reals) return places.filter((place) => place !== own);
  const levels = new Set(places.map((place) => cube.levelAt(axis, place)));
  if (levels.size > 1) levels.delete(cube.levelAt(axis, own));
  return [...levels].map((level) => cube.shareOf(axis, level));
}

export function linesPoint({ point, lines, blends, probes }: Lines, row: number): Float64Array {
  if (row < blends.length) return blends[row];
  const { line, place } = probes[row - blends.length];
  const probe = point.slice();
  probe[lines[line].axis] = place;
  return probe;
}

/** This takes an iteration's values, plans about `width` further points, and says whether it found any to plan. */
export function learnFromLines(solver: Lines, values: number[], problem: NormalizedProblem, width: number): boolean {
  const { lines, blends, probes } = solver;
  const { cube } = problem;
  let gained = false;
  for (const [k, { line, place }] of probes.entries())
    gained = insert(lines[line], place, values[blends.length + k]) || gained;
  const open = [...lines.keys()].filter((k) => lines[k].axis < cube.ordered && lines[k].places.length < MOST_PLACES);
  solver.blends = gained ? blend(solver) : [];
  const room = width - solver.blends.length;
  const wanted = open.map((line) => {
    const closest = lines[line].axis < cube.reals ? CLOSEST : 0.6 / cube.levels[lines[line].axis];
    return nextPlaces(lines[line], WIDE.lines.mostAtOnce, solver.patience, closest).map((place) => ({ line, place }));
  });
  // Every line gets its first choice, and further choices fill the round.
  solver.probes = wanted.flatMap((places) => places.slice(0, 1));
  for (let k = 1; k < WIDE.lines.mostAtOnce; k++)
    for (const places of wanted) if (k < places.length && solver.probes.length < room) solver.probes.push(places[k]);
  return solver.blends.length + solver.probes.length > 0;
}

function lowestOf({ values }: Line): number {
  let lowest = 0;
  for (let k = 1; k < values.length; k++) if (values[k] < values[lowest]) lowest = k;
  return lowest;
}

/** This adds a scored place to the line, and says whether it is the new lowest. */
function insert(line: Line, place: number, value: number): boolean {
  const { places, values } = line;
  const lowest = lowestOf(line);
  const at = places.findLastIndex((other) => other <= place) + 1;
  const gained = value < values[lowest];
  if (gained && at !== lowest && at !== lowest + 1) line.jumpedAt = places.length;
  places.splice(at, 0, place);
  values.splice(at, 0, value);
  return gained;
}

/** The first blend takes every line that gains. Where genes may interact, others take only the lines that gain most. */
function blend({ point, value, lines, patience }: Lines): Float64Array[] {
  const bottoms = lines.map((line) => line.values[lowestOf(line)]);
  const gaining = orderOf(bottoms).filter((k) => bottoms[k] < value);
  const blends: Float64Array[] = [];
  for (let count = gaining.length; count > 1; count = patience > 0 ? 0 : count >> 1) {
    const blended = point.slice();
    for (const k of gaining.slice(0, count)) blended[lines[k].axis] = lines[k].places[lowestOf(lines[k])];
    blends.push(blended);
  }
  return blends;
}

function nextPlaces(line: Line, count: number, patience: number, closest: number): number[] {
  const { places, values } = line;
  const lowest = values[lowestOf(line)];
  if (!isMeasurable(lowest)) return [];
  const spread = values.filter(isMeasurable).reduce((sum, value) => sum + value - lowest, 0) / values.length;
  const margin = spread * (patience > 0 ? 1e-13 : 1e-5);
  const chosen = bottomsBelow(line, lowest - margin, closest).slice(0, count);
  if (patience === 0 || places.length > patience + 1.5 * line.jumpedAt) return chosen;
  const depth = WIDE.lines.depth * spread;
  const difficulties: number[] = [];
  for (let k = 1; k < places.length; k++) {
    const gap = places[k] - places[k - 1];
    const heights = Math.sqrt(values[k - 1] - lowest + depth) + Math.sqrt(values[k] - lowest + depth);
    difficulties.push(gap > 2 * closest && heights > 0 ? heights / gap : Number.POSITIVE_INFINITY);
  }
  while (chosen.length < count) {
    const k = difficulties.indexOf(Math.min(...difficulties));
    if (!isMeasurable(difficulties[k])) break;
    difficulties[k] = Number.POSITIVE_INFINITY;
    chosen.push((places[k] + places[k + 1]) / 2);
  }
  return chosen;
}

/** This gives the bottoms of the parabolas through the dips that reach below a `level`, the deepest first. */
function bottomsBelow({ places, values }: Line, level: number, closest: number): number[] {
  const found: { place: number; value: number }[] = [];
  for (let k = 1; k + 1 < places.length; k++) {
    if (!(values[k] < values[k - 1] && values[k] <= values[k + 1] && isMeasurable(values[k - 1] + values[k + 1])))
      continue;
    const [left, right] = [places[k] - places[k - 1], places[k + 1] - places[k]];
    const fall = (values[k] - values[k - 1]) / left;
    const bend = ((values[k + 1] - values[k]) / right - fall) / (left + right);
    const shift = -left / 2 - fall / (2 * bend);
    const value = values[k] - bend * shift * shift;
    // With one neighbour far off, parabolas converge slowly. A point at the geometric mean of the two gaps replaces it.
    const lopsided = Math.max(left / right, right / left) > WIDE.lines.lopsided;
    const move = lopsided ? Math.sign(right - left) * Math.sqrt(left * right) : shift;
    if (Math.abs(move) > closest && value < level) found.push({ place: places[k] + move, value });
  }
  return found.sort((a, b) => a.value - b.value).map(({ place }) => place);
}
