// The trust region is an ellipsoid in the unit cube. It takes on the shape of the function's contours, so that in its
// own coordinates even a narrow valley looks round.
import { clip } from "../cube.js";
import { diagonal, dotAt, type Eigen, gram, norm, scaled, timesTransposed, transposed } from "./matrix.js";
import type { HalfSpace } from "./step.js";

/** A move u in the unit ball changes the point by `toCube` times u. The other matrix is the inverse of that one. */
export interface Region {
  toCube: Float64Array;
  toBall: Float64Array;
}

const sideOf = ({ toCube }: Region): number => Math.round(Math.sqrt(toCube.length));

/** The region's axes lie along the genes, and have these lengths. */
export const regionOf = (radii: Float64Array): Region => ({
  toCube: diagonal(radii.length, (i) => radii[i]),
  toBall: diagonal(radii.length, (i) => 1 / radii[i]),
});

/** This says how far the region reaches in each gene. */
export function reachesOf(region: Region): Float64Array {
  const n = sideOf(region);
  return new Float64Array(n).map((_, i) => Math.sqrt(dotAt(region.toCube, i * n, region.toCube, i * n, n)));
}

/** Each row is the direction in the ball, of length 1, in which one gene grows fastest. */
export function geneDirections(region: Region): Float64Array {
  const reaches = reachesOf(region);
  const n = reaches.length;
  const directions = region.toCube.slice();
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) directions[i * n + j] /= reaches[i];
  return directions;
}

/** This gives the moves that lead from the centre to the points, end to end. */
export function movesTo({ toBall }: Region, centre: Float64Array, points: readonly Float64Array[]): Float64Array {
  const n = centre.length;
  const offsets = new Float64Array(points.length * n);
  for (let k = 0; k < points.length; k++) for (let i = 0; i < n; i++) offsets[k * n + i] = points[k][i] - centre[i];
  return timesTransposed(offsets, toBall, n);
}

/** The point is brought back into the cube. One that all but touches a bound is put on it. */
export function pointAfter({ toCube }: Region, centre: Float64Array, move: Float64Array): Float64Array {
  const n = centre.length;
  return timesTransposed(move, toCube, n).map((offset, i) => {
    const share = clip(centre[i] + offset);
    const close = 1e-7 * Math.sqrt(dotAt(toCube, i * n, toCube, i * n, n));
    return share < close ? 0 : 1 - share < close ? 1 : share;
  });
}

/** This gives the faces of the cube that cut the region. */
export function boundsAround(region: Region, centre: Float64Array): HalfSpace[] {
  const n = centre.length;
  const reaches = reachesOf(region);
  const bounds: HalfSpace[] = [];
  for (let i = 0; i < n; i++) {
    for (const sign of [-1, 1]) {
      const room = (sign < 0 ? centre[i] : 1 - centre[i]) / reaches[i];
      if (room >= 1) continue;
      const normal = scaled(region.toCube.subarray(i * n, (i + 1) * n), sign / reaches[i]);
      bounds.push({ normal, room, soft: false });
    }
  }
  return bounds;
}

/** This gives the lower triangle of a covariance of the region's shape. */
export const shapeOfRegion = (region: Region): Float64Array => gram(region.toCube, sideOf(region));

export function resized({ toCube, toBall }: Region, factor: number): Region {
  return { toCube: scaled(toCube, factor), toBall: scaled(toBall, 1 / factor) };
}

/**
 * This shortens the axes along which the function bends most, and lengthens the others, but none past `longest`.
 * Curvature below `floor` counts for little. At a `rate` of 1 the contours become spheres at once.
 */
export function reshaped(
  region: Region,
  { values, vectors }: Eigen,
  floor: number,
  rate: number,
  longest: number,
): Region {
  const n = values.length;
  const logs = values.map((value) => Math.log(Math.abs(value) + floor));
  const mean = logs.reduce((sum, log) => sum + log) / n;
  if (!Number.isFinite(mean)) return region;
  const axes = timesTransposed(vectors, region.toCube, n);
  const toBall = timesTransposed(vectors, transposed(region.toBall, n), n);
  for (let k = 0; k < n; k++) {
    const wanted = Math.exp((Math.max(-4, Math.min(4, mean - logs[k])) * rate) / 2);
    const factor = Math.min(wanted, longest / norm(axes.subarray(k * n, (k + 1) * n)));
    for (let i = 0; i < n; i++) {
      axes[k * n + i] *= factor;
      toBall[k * n + i] /= factor;
    }
  }
  return { toCube: transposed(axes, n), toBall };
}
