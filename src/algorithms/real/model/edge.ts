// A point that fails has no score to fit, but it tells where a failing region lies. The edge of that region is taken to
// be the plane that separates the failures near the centre from the samples there by the widest margin.
import { dot } from "../../../local-search/algebra.js";
import { FITTED } from "../fitted.js";
import { norm, scaled } from "./matrix.js";
import { convexStep, type HalfSpace } from "./step.js";

/** Both lists hold moves from the centre, end to end. There is no edge where the failures are far off or scattered. */
export function failingEdge(failed: Float64Array, scored: Float64Array, n: number): HalfSpace | undefined {
  const { within, share } = FITTED.model.edge;
  const sidesOf = (moves: Float64Array, sign: number): HalfSpace[] => {
    const sides: HalfSpace[] = [];
    for (let at = 0; at < moves.length; at += n) {
      const lifted = new Float64Array(n + 1).fill(1);
      lifted.set(moves.subarray(at, at + n));
      const length = norm(lifted);
      if (length < within) sides.push({ normal: scaled(lifted, sign / length), room: -1 / length, soft: true });
    }
    return sides;
  };
  const failures = sidesOf(failed, -1);
  if (failures.length < 2) return undefined;
  // The unknowns are w and b, where w'u + b is at least 1 at each failure, and at most -1 at each sample.
  const sides = [...failures, ...sidesOf(new Float64Array(n), 1), ...sidesOf(scored, 1)];
  const bends = new Float64Array(n + 1).fill(1).fill(1e-2, n);
  const plane = convexStep(new Float64Array(n + 1), bends, sides, new Float64Array(sides.length));
  if (!sides.every(({ normal, room }) => dot(normal, plane) <= room / 2)) return undefined;
  const steepness = norm(plane.subarray(0, n));
  const room = Math.max(0, -plane[n] - 1 + 2 * share) / steepness;
  return { normal: scaled(plane.subarray(0, n), 1 / steepness), room, soft: false };
}
