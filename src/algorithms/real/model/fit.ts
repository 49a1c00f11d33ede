// This file fits the models of one iteration: one of the objective, and one of each limit.
import { addTo } from "../../../local-search/algebra.js";
import { FITTED } from "../fitted.js";
import { designOf, type Variances } from "./design.js";
import { type Eigen, eigen, scaled } from "./matrix.js";
import { geneDirections, type Region } from "./region.js";
import { type Quadratic, Regression } from "./regression.js";
import { risesOf, type Sample } from "./samples.js";
import { likeliestWarp, warped } from "./warp.js";

/** A fit starts from what the last ones have learnt, and brings it up to date. */
export interface Learnt {
  variances: Variances;
  warp: number;
  /** These are the limits' Lagrange multipliers at the last step. */
  multipliers: Float64Array;
  fits: number;
}

/** All the models are of the rise above the centre, in coordinates in which the trust region is the unit ball. */
export interface Models {
  /** The objective's model counts in this unit, so that no scale of scores matters. */
  unit: number;
  objective: Quadratic;
  limits: Quadratic[];
  /** This has the objective's slopes, and its curvature along the limits that are active. */
  lagrangian: Quadratic;
  curvature: Eigen;
  /** These are the standard deviations of a score's noise, and of the curvature that the samples leave open. */
  noise: number;
  doubt: number;
  gradientCovariance: Float64Array;
}

export const nothingLearnt = (limits: number): Learnt => ({
  variances: { ...FITTED.model.variances },
  warp: 0,
  multipliers: new Float64Array(limits),
  fits: 0,
});

/** The `moves` lead from the centre to the `others`. The result is undefined where no model can be fitted. */
export function fitModels(
  learnt: Learnt,
  centre: Sample,
  others: readonly Sample[],
  moves: Float64Array,
  region: Region,
): Models | undefined {
  const n = centre.point.length;
  const { every } = FITTED.model.learning;
  const raw = risesOf(others, centre, ({ value }) => value);
  const sizes = raw.map(Math.abs).sort();
  const level = sizes.lastIndexOf(0) + 1;
  const unit = sizes[level + ((sizes.length - level) >> 2)] ?? 1;
  const rises = scaled(raw, 1 / unit);
  const excesses = Array.from(centre.excesses, (_, k) => risesOf(others, centre, (sample) => sample.excesses[k]));
  const blended = (): Float64Array => {
    const blend = warped(rises, learnt.warp);
    for (const [k, multiplier] of learnt.multipliers.entries()) addTo(blend, multiplier / unit, excesses[k]);
    return blend;
  };

  const design = designOf(moves, geneDirections(region), n);
  const { variances } = learnt;
  const regression = Regression.of(design, variances);
  if (!regression) return undefined;
  if (learnt.fits++ % every === 0) {
    // With limits the objective is not warped, since the Lagrange multipliers hold only on its true scale.
    if (excesses.length === 0 && others.length > n + 3)
      learnt.warp = likeliestWarp(regression, rises, others.length - n);
    learnt.variances = regression.learn(blended());
  }

  const objective = regression.fit(warped(rises, learnt.warp));
  const limits = excesses.map((excess) => regression.fit(excess));
  const hessian = objective.hessian.slice();
  for (const [k, multiplier] of learnt.multipliers.entries()) addTo(hessian, multiplier / unit, limits[k].hessian);
  const scale = regression.scaleOf(blended());
  if (!Number.isFinite(scale)) return undefined;
  return {
    unit,
    objective,
    limits,
    lagrangian: { gradient: objective.gradient, hessian },
    curvature: eigen(hessian, n),
    noise: Math.sqrt(scale * variances.noise),
    doubt: Math.sqrt(scale * variances.quadratic),
    gradientCovariance: regression.gradientCovariance(),
  };
}
