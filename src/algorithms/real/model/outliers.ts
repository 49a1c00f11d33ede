// A limit on a stress or a deflection explodes where a thickness nears 0. One sample from there would ruin that limit's
// model everywhere, so such samples are left out of the fit.
import { FITTED } from "../fitted.js";
import { norm } from "./matrix.js";
import { risesOf, type Sample } from "./samples.js";

/** This gives the samples that break some limit far more than is usual. The `moves` lead to the `others`. */
export function explodedSamples(centre: Sample, others: readonly Sample[], moves: Float64Array): Set<Sample> {
  const n = centre.point.length;
  const exploded = new Set<Sample>();
  if (centre.excesses.length === 0) return exploded;
  const lengths = others.map((_, row) => norm(moves.subarray(row * n, (row + 1) * n)));
  for (let k = 0; k < centre.excesses.length; k++) {
    const rises = risesOf(others, centre, ({ excesses }) => excesses[k]);
    // A quadratic also rises far at a distant sample, so the rise must be unusual for its distance too.
    const slopes = rises.map((rise, row) => rise / (lengths[row] * (1 + lengths[row])));
    const [mostRise, mostSlope] = [mostUsual(rises, n), mostUsual(slopes, n)];
    for (const [row, sample] of others.entries())
      if (sample.excesses[k] > 0 && rises[row] > mostRise && slopes[row] > mostSlope) exploded.add(sample);
  }
  return exploded;
}

/** Nothing counts as unusual until more than `n` of the values differ from 0. */
function mostUsual(values: Float64Array, n: number): number {
  const sizes = values.map(Math.abs).filter((size) => size > 0);
  return sizes.length > n ? FITTED.model.explosion * sizes.sort()[sizes.length >> 1] : Number.POSITIVE_INFINITY;
}
