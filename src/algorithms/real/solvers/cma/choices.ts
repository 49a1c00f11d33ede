// A choice has no order, so CMA-ES draws it from a table of probabilities, which moves towards the best offspring.
import type { NormalizedProblem } from "../../normalized-problem.js";

/** About this share of the offspring get a random value for some choice, so that no value dies out. */
const STRAYS = 1 / 3;

/** This gives, for each choice, the chance of each value. `trust` is the share that goes to the point's own. */
export function chancesAround(point: Float64Array, trust: number, { cube }: NormalizedProblem): Float64Array[] {
  return cube.levels.slice(cube.ordered).map((levels, k) => {
    const chances = new Float64Array(levels).fill((1 - trust) / levels);
    chances[cube.levelAt(cube.ordered + k, point[cube.ordered + k])] += trust;
    return chances;
  });
}

/** This draws the choices of the point that starts at `at`. */
export function drawChoices(
  all: Float64Array[],
  points: Float64Array,
  at: number,
  { cube, random }: NormalizedProblem,
): void {
  for (const [k, chances] of all.entries()) {
    let level = 0;
    if (random.uniform() < STRAYS / all.length) level = random.below(chances.length);
    else
      for (let left = random.uniform() - chances[0]; left > 0 && level < chances.length - 1; ) left -= chances[++level];
    points[at + cube.ordered + k] = cube.shareOf(cube.ordered + k, level);
  }
}

export function favourChoices(
  all: Float64Array[],
  points: Float64Array,
  order: number[],
  weights: Float64Array,
  { cube }: NormalizedProblem,
): void {
  const rate = Math.min(0.5, weights.length / (8 * (4 + all.length)));
  for (const [k, chances] of all.entries()) {
    const axis = cube.ordered + k;
    for (let level = 0; level < chances.length; level++) chances[level] *= 1 - rate;
    for (let rank = 0; weights[rank] > 0; rank++)
      chances[cube.levelAt(axis, points[order[rank] * cube.dimension + axis])] += rate * weights[rank];
  }
}
