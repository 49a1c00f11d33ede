// The hypervolume of a set of points is the size of the region that they dominate, up to a reference point.
import { raise } from "../power.js";
import { Random } from "../random/random.js";
import { type Costs, covers, nonDominated } from "./dominance.js";
import { type Scale, sharesOf } from "./scale.js";

/** A point that is not below the reference in every objective adds nothing. */
export function exactVolume(points: readonly Costs[], reference: Costs): number {
  const inside = points.filter((point) => point.every((cost, i) => cost < reference[i]));
  return volume(inside, reference);
}

function volume(points: readonly Costs[], reference: Costs): number {
  const last = reference.length - 1;
  if (points.length === 0) return 0;
  if (last === 0) return reference[0] - points.reduce((least, [cost]) => Math.min(least, cost), reference[0]);
  if (last === 1) return area(points, reference);
  // From the best in the last objective on, each point adds a slab: what it alone dominates in the other objectives,
  // times the depth that is left (While, Bradstreet and Barone, "A fast way of calculating exact hypervolumes", 2012).
  const base = reference.slice(0, last);
  let seen: Costs[] = [];
  let total = 0;
  for (const point of points.toSorted((a, b) => a[last] - b[last])) {
    const corner = point.slice(0, last);
    if (seen.some((other) => covers(other, corner))) continue;
    const shared = seen.map((other) => other.map((cost, i) => Math.max(cost, corner[i])));
    const own = corner.reduce((product, cost, i) => product * (base[i] - cost), 1);
    total += (own - volume(last > 2 ? nonDominated(shared) : shared, base)) * (reference[last] - point[last]);
    seen = seen.filter((other) => !covers(corner, other));
    seen.push(corner);
  }
  return total;
}

function area(points: readonly Costs[], [right, top]: Costs): number {
  let total = 0;
  let ceiling = top;
  for (const [x, y] of points.toSorted((a, b) => a[0] - b[0])) {
    if (y >= ceiling) continue;
    total += (right - x) * (ceiling - y);
    ceiling = y;
  }
  return total;
}

/** The reference point lies this many spans from the ideal one, so that the ends of a front count too. */
export const REACH = 1.1;
const RAYS = 1024;

/**
 * Gives the hypervolume as a share of the box from the scale's ideal point to a tenth beyond its spans. The exact figure
 * takes a time that is exponential in the objectives, so from four on this is an estimate, from a fixed set of rays.
 */
export function shareOfBox(points: readonly Costs[], scale: Scale): number {
  const scaled = points.map((point) => sharesOf(scale, point).map((share) => share / REACH));
  const corner = scale.ideal.map(() => 1);
  return corner.length < 4 ? exactVolume(scaled, corner) : estimate(scaled, corner.length);
}

/**
 * Rays run from the reference corner of the unit box to points that are spread evenly over its far faces. A ray is given
 * by how slowly it moves in each objective.
 */
export function raysOf(dimension: number, count: number): number[][] {
  const random = Random.of(dimension);
  return Array.from({ length: count }, (_, ray) =>
    Array.from({ length: dimension }, (_, i) => (i === ray % dimension ? 1 : 1 / random.double())),
  );
}

/** Gives the share of the ray's length that the point dominates, or anything up to `floor` if it is no more than that. */
export function reachAlong(ray: Costs, point: Costs, floor: number): number {
  let length = Number.POSITIVE_INFINITY;
  for (let i = 0; i < ray.length && length > floor; i++) {
    const along = (1 - point[i]) * ray[i];
    if (along < length) length = along;
  }
  return length;
}

/** A region that takes up the share t of a ray takes up t to the power of the dimension of the cone around that ray. */
function estimate(points: readonly Costs[], dimension: number): number {
  let total = 0;
  for (const ray of raysOf(dimension, RAYS))
    total += raise(
      points.reduce((longest: number, point) => Math.max(longest, reachAlong(ray, point, longest)), 0),
      dimension,
    );
  return total / RAYS;
}
