import type { Costs } from "./dominance.js";
import { scaleOf, sharesOf } from "./scale.js";

/** Being ahead counts 1 + LEAN times, and being behind 1 - LEAN times. */
const LEAN = 0.45;
/** An outlier counts as this many spans from the best value, so that outliers are near each other. */
const FARTHEST = 1.2;

/**
 * Chooses at most `count` well-spread members of a front that is in lexical order, and gives them in that order. The
 * best in each objective are chosen first.
 */
export function thinned<T extends { costs: Costs }>(front: readonly T[], count: number): T[] {
  if (front.length <= count) return [...front];
  const scale = scaleOf(front.map(({ costs }) => costs));
  const points = front.map(({ costs }) => sharesOf(scale, costs));
  const kept = scale.ideal.length === 2 && count > 1 ? alongCurve(points, count) : greedily(points, count);
  return kept.map((index) => front[index]);
}

/** Finds the least spacing along the curve at which no more than `count` points are left. */
function alongCurve(points: readonly Costs[], count: number): number[] {
  const places = Float64Array.from(points.map((point) => point[0] - point[1]));
  let [tooClose, enough] = [0, 2 / (count - 1)];
  for (let step = 0; step < 14; step++) {
    const middle = (tooClose + enough) / 2;
    if (spacedBy(places, middle).length > count) tooClose = middle;
    else enough = middle;
  }
  const kept = spacedBy(places, enough);
  return kept.length > count ? kept.toSpliced(-2, 1) : kept;
}

function spacedBy(places: Float64Array, spacing: number): number[] {
  const kept = [0];
  for (let i = 1, from = places[0]; i < places.length - 1; i++) {
    if (places[i] - from <= spacing) continue;
    kept.push(i);
    from = places[i];
  }
  kept.push(places.length - 1);
  return kept;
}

/**
 * Takes again and again the point that is farthest ahead of all that have been taken. The objectives in which a point
 * is worse count for less in that distance, so that it gains little by being far from the true front.
 */
function greedily(points: readonly Costs[], count: number): number[] {
  const width = points[0].length;
  const cells = new Float64Array(points.length * width);
  for (let k = 0; k < points.length; k++)
    for (let i = 0; i < width; i++) cells[k * width + i] = Math.min(points[k][i], FARTHEST);
  const leads = new Float64Array(points.length).fill(Number.POSITIVE_INFINITY);
  const ends = [...new Set(points[0].map((_, i) => points.findIndex((point) => point[i] === 0)))];
  const kept: number[] = [];
  while (kept.length < count) {
    const farthest = indexOfMost(leads);
    const taken = kept.length < ends.length ? ends[kept.length] : farthest;
    const most = leads[farthest];
    kept.push(taken);
    leads[taken] = -1;
    shortenLeads(cells, width, leads, taken, 1, most);
    shortenLeads(cells, width, leads, taken, -1, most);
  }
  return kept.sort((a, b) => a - b);
}

function indexOfMost(values: Float64Array): number {
  let index = 0;
  for (let k = 1, most = values[0]; k < values.length; k++) {
    if (values[k] <= most) continue;
    most = values[k];
    index = k;
  }
  return index;
}

/** Walks away from the taken point in lexical order, until the first objective alone gives more than the `most` of any lead. */
function shortenLeads(
  cells: Float64Array,
  width: number,
  leads: Float64Array,
  taken: number,
  step: number,
  most: number,
): void {
  const own = taken * width;
  for (let k = taken + step; k >= 0 && k < leads.length; k += step) {
    if (leads[k] < 0) continue;
    const at = k * width;
    let lead = leadIn(cells[own] - cells[at]);
    if (lead > most) return;
    for (let i = 1; i < width; i++) lead += leadIn(cells[own + i] - cells[at + i]);
    if (lead < leads[k]) leads[k] = lead;
  }
}

function leadIn(ahead: number): number {
  const part = ahead + LEAN * Math.abs(ahead);
  return part * part;
}
