// Steps alone soon lie on a line, and say nothing of the slopes across it. Probes go where the slopes are least known.
import { addTo, dot } from "../../../local-search/algebra.js";
import type { Random } from "../../../random/random.js";
import { fillNormal } from "../normal.js";
import { norm, scaled, timesTransposed } from "./matrix.js";
import { movesTo, pointAfter, type Region } from "./region.js";

/** This gives unit directions. Each is about the one in which the gradient is least certain, given the earlier ones. */
export function doubtfulDirections(gradientCovariance: Float64Array, count: number, random: Random): Float64Array[] {
  const n = Math.round(Math.sqrt(gradientCovariance.length));
  const covariance = gradientCovariance.slice();
  return Array.from({ length: count }, () => {
    let direction = fillNormal(new Float64Array(n), random);
    for (let round = 0; round < 2; round++) direction = unitLength(timesTransposed(direction, covariance, n));
    const pulled = timesTransposed(direction, covariance, n);
    const variance = dot(pulled, direction);
    for (let i = 0; variance > 0 && i < n; i++)
      addTo(covariance.subarray(i * n, (i + 1) * n), (-0.999 * pulled[i]) / variance, pulled);
    return direction;
  });
}

const unitLength = (vector: Float64Array): Float64Array => scaled(vector, 1 / (norm(vector) || 1));

/** A probe goes downhill, unless the bounds cut much more off that way than off the other. */
export function probeAlong(
  direction: Float64Array,
  length: number,
  gradient: Float64Array,
  region: Region,
  centre: Float64Array,
): Float64Array {
  const downhill = dot(direction, gradient) > 0 ? -length : length;
  const both = [downhill, -downhill].map((along) => pointAfter(region, centre, scaled(direction, along)));
  const [first, second] = timesTransposed(movesTo(region, centre, both), direction, centre.length).map(Math.abs);
  return both[first >= 0.7 * second ? 0 : 1];
}

/** This gives the first design: one point along each gene, as far as the region reaches, towards the middle. */
export function axisPoints(centre: Float64Array, reaches: Float64Array): Float64Array[] {
  return Array.from(reaches, (reach, i) => {
    const point = centre.slice();
    point[i] += centre[i] > 0.5 ? -Math.min(0.5, reach) : Math.min(0.5, reach);
    return point;
  });
}
