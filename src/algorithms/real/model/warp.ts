// Scores that explode away from the centre, or that rise like a cone, fit a quadratic better once they are warped. A
// warp above 0 flattens the high rises as a logarithm does, and one below 0 steepens them as a square does.
import { FITTED } from "../fitted.js";
import type { Regression } from "./regression.js";

/** The rises are in a unit that a quarter of them stay below. */
const WARPS = [0, 0.03, 0.15, 0.7, 3, -0.1, -0.5, -3];

export function warped(rises: Float64Array, warp: number): Float64Array {
  const result = rises.slice();
  for (let i = 0; warp !== 0 && i < rises.length; i++) {
    const rise = rises[i];
    if (rise > 0) result[i] = warp > 0 ? Math.log(1 + warp * rise) / warp : rise * (1 - (warp * rise) / 2);
  }
  return result;
}

/** This gives the warp under which the rises are most likely. `freedom` is their number less that of the slopes. */
export function likeliestWarp(regression: Regression, rises: Float64Array, freedom: number): number {
  let [best, least] = [0, Number.POSITIVE_INFINITY];
  for (const warp of WARPS) {
    let stretch = 0;
    for (const rise of rises) if (rise > 0) stretch -= Math.sign(warp) * Math.log(1 + Math.abs(warp) * rise);
    const misfit = Math.log(regression.scaleOf(warped(rises, warp))) / 2 - stretch / rises.length;
    const cost = freedom * misfit + (warp === 0 ? 0 : FITTED.model.learning.warpCost);
    if (cost < least) [best, least] = [warp, cost];
  }
  return best;
}
