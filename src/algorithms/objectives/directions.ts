// From four objectives on, nearly all individuals are in the first front, and crowding says little. The last places then
// go by reference directions, as in Deb and Jain, "An evolutionary many-objective optimization algorithm using
// reference-point-based nondominated sorting approach, part I" (2014), which is NSGA-III.
import type { Costs } from "../../pareto/dominance.js";
import { rangeOf, type Scale, sharesOf } from "../../pareto/scale.js";
import type { Random } from "../../random/random.js";
import type { Individual } from "./individual.js";

export const DIRECTIONS_FROM = 4;
/** A point that is this near an axis, in shares of the spans, counts as on it. */
const ON_AXIS = 1e-3;

/** The scale of one generation is the start for that of the next. */
export interface Normalisation extends Scale {
  /** Of all points so far, these are the best on each objective's axis. */
  extremes: number[][];
}

/** Gives all ways to share out 1 among the objectives in steps of `1 / steps` (Das and Dennis 1998). */
function lattice(objectives: number, steps: number, left = steps): number[][] {
  if (objectives === 1) return [[left / steps]];
  return Array.from({ length: left + 1 }, (_, taken) =>
    lattice(objectives - 1, steps, left - taken).map((rest) => [taken / steps, ...rest]),
  ).flat();
}

/** Gives the most steps whose lattice has at most `most` points, or 0. */
function stepsFor(objectives: number, most: number): number {
  let steps = 0;
  for (let count = objectives; count <= most; count = (count * (objectives + steps)) / (steps + 1)) steps++;
  return steps;
}

/** Gives up to `most` directions of length 1, but at least the axes. */
export function referenceDirections(objectives: number, most: number): number[][] {
  const steps = Math.max(1, stepsFor(objectives, most));
  const outer = lattice(objectives, steps);
  // A coarse lattice lies wholly on the boundary, so a second one of half the size covers the inside.
  const innerSteps = steps < objectives ? stepsFor(objectives, most - outer.length) : 0;
  const inner = innerSteps > 0 ? lattice(objectives, innerSteps) : [];
  return [...outer, ...inner.map((point) => point.map((share) => (share + 1 / objectives) / 2))].map((point) => {
    const length = Math.sqrt(point.reduce((sum, share) => sum + share * share, 0));
    return point.map((share) => share / length);
  });
}

/** The spans reach to where the plane through the extreme points cuts the axes, or else to the worst of the front. */
export function normalise(front: readonly Costs[], last: Normalisation | null): Normalisation {
  const candidates = [...(last?.extremes ?? []), ...front];
  const range = rangeOf(last ? [last.ideal, ...front] : front);
  const rough = { ideal: range.ideal, spans: range.spans.map((span, i) => last?.spans[i] || span) };
  const shares = candidates.map((costs) => sharesOf(rough, costs));
  const picks = range.ideal.map((_, axis) => {
    const offAxis = shares.map((point) =>
      point.reduce((most, share, i) => Math.max(most, i === axis ? share : share < ON_AXIS ? 0 : 1e6 * share), 0),
    );
    return offAxis.reduce((best, value, k) => (value < offAxis[best] ? k : best), 0);
  });
  const cuts = intercepts(picks.map((k) => shares[k]));
  const spans = range.spans.map((span, i) => (cuts ? Math.min(span, cuts[i] * rough.spans[i]) : span));
  return { ideal: range.ideal, spans, extremes: picks.map((k) => [...candidates[k]]) };
}

/** Gives where the plane through the points cuts the axes, unless it misses one or there is no such plane. */
function intercepts(points: readonly Costs[]): number[] | undefined {
  const rows = points.map((point) => [...point, 1]);
  const n = rows.length;
  for (let i = 0; i < n; i++) {
    let pivot = i;
    for (let k = i + 1; k < n; k++) if (Math.abs(rows[k][i]) > Math.abs(rows[pivot][i])) pivot = k;
    [rows[i], rows[pivot]] = [rows[pivot], rows[i]];
    if (!(Math.abs(rows[i][i]) > 1e-9)) return undefined;
    for (let k = 0; k < n; k++) {
      const factor = k === i ? 0 : rows[k][i] / rows[i][i];
      for (let j = i; j <= n; j++) rows[k][j] -= factor * rows[i][j];
    }
  }
  const cuts = rows.map((row, i) => row[i] / row[n]);
  return cuts.every((cut) => cut > 1e-6 && Number.isFinite(cut)) ? cuts : undefined;
}

/**
 * Chooses `count` of the last front, each for a direction that has fewest individuals yet among the `chosen`. The directions
 * lie end to end.
 */
export function fillNiches(
  chosen: readonly Individual[],
  front: readonly Individual[],
  count: number,
  directions: Float64Array,
  scale: Scale,
  random: Random,
): Individual[] {
  const all = [...chosen, ...front];
  const places = nearest(
    directions,
    all.map(({ costs }) => sharesOf(scale, costs)),
  );
  const niches: { held: number; waiting: { individual: Individual; distance: number }[] }[] = [];
  for (let at = 0; at < directions.length; at += scale.ideal.length) niches.push({ held: 0, waiting: [] });
  for (let k = 0; k < all.length; k++) {
    const { niche, distance } = places[k];
    if (k < chosen.length) niches[niche].held++;
    else niches[niche].waiting.push({ individual: all[k], distance });
  }
  const picked: Individual[] = [];
  for (let level = 0; picked.length < count; level++) {
    const open = niches.filter(({ held, waiting }) => held === level && waiting.length > 0);
    while (open.length > 0 && picked.length < count) {
      const [niche] = open.splice(random.below(open.length), 1);
      const { waiting } = niche;
      const pick =
        level === 0
          ? waiting.reduce((best, { distance }, k) => (distance < waiting[best].distance ? k : best), 0)
          : random.below(waiting.length);
      picked.push(waiting.splice(pick, 1)[0].individual);
      niche.held++;
    }
  }
  return picked;
}

/** A point's nearest direction is the one along which it reaches farthest. The distance is squared. */
function nearest(directions: Float64Array, points: readonly Costs[]): { niche: number; distance: number }[] {
  const width = points[0].length;
  const places: { niche: number; distance: number }[] = [];
  const four = new Float64Array(4 * width);
  const farthest = new Float64Array(4);
  const niches = new Int32Array(4);
  for (let first = 0; first < points.length; first += 4) {
    const count = Math.min(4, points.length - first);
    for (let k = 0; k < count; k++) for (let i = 0; i < width; i++) four[4 * i + k] = points[first + k][i];
    reachOfFour(directions, four, farthest, niches);
    for (let k = 0; k < count; k++) {
      const squares = points[first + k].reduce((sum, share) => sum + share * share, 0);
      places.push({ niche: niches[k], distance: squares - farthest[k] * farthest[k] });
    }
  }
  return places;
}

/** Four points, whose values alternate, share one pass over the directions, since the loop costs more than its products. */
function reachOfFour(directions: Float64Array, four: Float64Array, farthest: Float64Array, niches: Int32Array): void {
  farthest.fill(-1);
  niches.fill(0);
  for (let at = 0, niche = 0; at < directions.length; niche++) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let i = 0; i < four.length; i += 4) {
      const part = directions[at++];
      a += four[i] * part;
      b += four[i + 1] * part;
      c += four[i + 2] * part;
      d += four[i + 3] * part;
    }
    keepFarther(farthest, niches, 0, a, niche);
    keepFarther(farthest, niches, 1, b, niche);
    keepFarther(farthest, niches, 2, c, niche);
    keepFarther(farthest, niches, 3, d, niche);
  }
}

function keepFarther(farthest: Float64Array, niches: Int32Array, k: number, along: number, niche: number): void {
  if (!(along > farthest[k])) return;
  farthest[k] = along;
  niches[k] = niche;
}
