import { weighByRank } from "../operators/rank-selection.js";
import { Wheel } from "../operators/wheel.js";
import { FAILED } from "../population/population.js";
import type { Random } from "../random/random.js";

/**
 * This draws the row from which the GA searches locally, and favours the better ones. Some row must have a valid score.
 */
export function drawForLocalSearch(merits: Float64Array, pressure: number, random: Random): number {
  const wheel = new Wheel(merits.length);
  const drawn = new Int32Array(1);
  weighByRank(merits, pressure, wheel.weights);
  for (let row = 0; row < merits.length; row++) if (merits[row] === FAILED) wheel.weights[row] = 0;
  wheel.spin(drawn, random);
  return drawn[0];
}
