import { addTo, dot } from "../../local-search/algebra.js";
import type { Random } from "../../random/random.js";

/**
 * This fills `into` with standard normal numbers, by Marsaglia's polar method. It keeps no spare, and so has no state.
 */
export function fillNormal(into: Float64Array, random: Random): Float64Array {
  for (let i = 0; i < into.length; ) {
    const u = 2 * random.uniform() - 1;
    const v = 2 * random.uniform() - 1;
    const square = u * u + v * v;
    if (square >= 1 || square === 0) continue;
    const factor = Math.sqrt((-2 * Math.log(square)) / square);
    into[i++] = u * factor;
    if (i < into.length) into[i++] = v * factor;
  }
  return into;
}

/** This draws normal vectors that are at right angles in groups of `n`, and so cover the directions evenly. */
export function spreadNormals(count: number, n: number, random: Random): Float64Array[] {
  const normals: Float64Array[] = [];
  const squares: number[] = [];
  for (let k = 0; k < count; k++) {
    const normal = fillNormal(new Float64Array(n), random);
    squares.push(dot(normal, normal));
    for (let j = k - (k % n); j < k; j++) addTo(normal, -dot(normal, normals[j]) / squares[j], normals[j]);
    const regrowth = Math.sqrt(squares[k] / dot(normal, normal));
    for (let i = 0; i < n; i++) normal[i] *= regrowth;
    normals.push(normal);
  }
  return normals;
}
