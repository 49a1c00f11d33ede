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
  const places = points.map(([x, y]) => x - y);
  const spacedBy = (spacing: number): number[] => {
    const kept = [0];
    for (let i = 1, from = places[0]; i < places.length - 1; i++) {
      if (places[i] - from <= spacing) continue;
      kept.push(i);
      from = places[i];
    }
    return [...kept, places.length - 1];
  };
  let [tooClose, enough] = [0, 2 / (count - 1)];
  for (let step = 0; step < 14; step++) {
    const middle = (tooClose + enough) / 2;
    if (spacedBy(middle).length > count) tooClose = middle;
    else enough = middle;
  }
  const kept = spacedBy(enough);
  return kept.length > count ? kept.toSpliced(-2, 1) : kept;
}

/**
 * Takes again and again the point that is farthest ahead of all that have been taken. The objectives in which a point
 * is worse count for less in that distance, so that it gains little by being far from the true front.
 */
function greedily(points: readonly Costs[], count: number): number[] {
  const width = points[0].length;
  const cells = Float64Array.from(points.flat(), (share) => Math.min(share, FARTHEST));
  const leads = new Float64Array(points.length).fill(Number.POSITIVE_INFINITY);
  const ends = [...new Set(points[0].map((_, i) => points.findIndex((point) => point[i] === 0)))];
  const kept: number[] = [];
  for (let farthest = 0; kept.length < count; ) {
    const taken = ends[kept.length] ?? farthest;
    kept.push(taken);
    leads[taken] = -1;
    for (let k = 0, most = -1; k < leads.length; k++) {
      if (leads[k] < 0) continue;
      let lead = 0;
      for (let i = 0; i < width; i++) {
        const ahead = cells[taken * width + i] - cells[k * width + i];
        const part = ahead + LEAN * Math.abs(ahead);
        lead += part * part;
      }
      if (lead < leads[k]) leads[k] = lead;
      if (leads[k] > most) {
        most = leads[k];
        farthest = k;
      }
    }
  }
  return kept.sort((a, b) => a - b);
}
