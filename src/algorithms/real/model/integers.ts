// An integer gene is modelled as if it were real. Only the points that are proposed are rounded.
import type { Models } from "./fit.js";
import { type LimitedStep, predictedCost } from "./limits.js";
import { scaled } from "./matrix.js";
import { geneDirections, movesTo, pointAfter, type Region, reachesOf } from "./region.js";
import type { HalfSpace } from "./step.js";

/** This many integer genes are tried both rounded up and rounded down. Each try solves for a new step. */
export const MOST_TRIED = 3;

/** This moves each integer gene to the middle of its value's stretch of the axis. */
export const snapped = (point: Float64Array, levels: readonly number[]): Float64Array =>
  point.map((share, i) =>
    levels[i] > 0 ? (Math.min(levels[i] - 1, Math.max(0, Math.floor(share * levels[i]))) + 0.5) / levels[i] : share,
  );

/** This rounds the integer genes of a `relaxed` step one at a time, and has the other genes make up for that. */
export function roundedStep(
  relaxed: LimitedStep,
  stepWithin: (walls: HalfSpace[]) => LimitedStep,
  models: Models,
  { point, excesses }: { point: Float64Array; excesses: Float64Array },
  { region, levels }: { region: Region; levels: readonly number[] },
): LimitedStep {
  const n = point.length;
  const [directions, reaches] = [geneDirections(region), reachesOf(region)];
  const whole = [...levels.keys()].filter((i) => levels[i] > 0);
  let [step, pins] = [relaxed, [] as HalfSpace[]];
  const pinned = (i: number, shift: number): HalfSpace[] => {
    const shifted = pointAfter(region, point, step.move).map((share) => share + shift / levels[i]);
    const room = (snapped(shifted, levels)[i] - point[i]) / reaches[i];
    const normal = directions.slice(i * n, (i + 1) * n);
    return [...pins, { normal, room, soft: false }, { normal: scaled(normal, -1), room: -room, soft: false }];
  };
  // A broken limit can seldom be mended once the integers are fixed, so it is priced far above its multiplier.
  const prices = scaled(relaxed.penalties, 10);
  for (const i of whole.slice(0, MOST_TRIED)) {
    const tries = [-0.499, 0.499].map((shift) => pinned(i, shift)).map((walls) => ({ walls, step: stepWithin(walls) }));
    const [down, up] = tries.map((tried) => predictedCost(models, excesses, prices, tried.step.move));
    ({ walls: pins, step } = tries[+(up < down)]);
  }
  for (const i of whole.slice(MOST_TRIED)) pins = pinned(i, 0);
  if (whole.length > MOST_TRIED) step = stepWithin(pins);
  return { ...relaxed, move: movesTo(region, point, [snapped(pointAfter(region, point, step.move), levels)]) };
}
