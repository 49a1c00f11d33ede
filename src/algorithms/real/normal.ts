import type { Random } from "../../random.js";

/** Fills `into` with standard normal numbers, by Marsaglia's polar method. No spare is kept, so there is no state. */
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
