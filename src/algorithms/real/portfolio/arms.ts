// This file lists the searches that share an island's evaluations, and starts their solvers. To add one, name it in
// `AUTO_ARMS` and give it a share (../fitted.ts), and add it to `ARMS` here. A new kind of solver also needs a case in
// solver.ts, and a schema in ../state.ts.

import { raise } from "../../../power.js";
import { clip } from "../cube.js";
import { type ArmName, FITTED } from "../fitted.js";
import { fillNormal } from "../normal.js";
import { type EvaluatedPoint, type NormalizedProblem, orderOf, type PointSteps } from "../normalized-problem.js";
import { startAxes } from "../solvers/axes.js";
import { startCma } from "../solvers/cma/cma.js";
import { usualOffspring } from "../solvers/cma/rates.js";
import { correlate, shapedLike } from "../solvers/covariance.js";
import { startShade } from "../solvers/shade.js";
import { startTrend } from "../solvers/trend.js";
import { startZoom } from "../solvers/zoom.js";
import { prefersModel, searchFromBestOf } from "./local.js";
import type { Solver } from "./solver.js";

/** Populations stop growing here, so that a generation stays bounded. */
const MOST_OFFSPRING = 1024;

export interface ArmContext {
  problem: NormalizedProblem;
  /** The arm has run this many solvers before. */
  restarts: number;
  /** This holds the island's first population, until every arm has begun. */
  known: readonly EvaluatedPoint[];
  size: number;
  separable: boolean | null;
}

export const logUniform = ({ random }: NormalizedProblem, [least, most]: readonly [number, number]): number =>
  least * raise(most / least, random.uniform());

/** The covariance at the champion may or may not suit other places, so only some solvers start with it. */
export const maybeShape = ({ champion, random }: NormalizedProblem, chance: number): Float64Array | null =>
  random.uniform() < chance ? champion.shape : null;

/**
 * CMA-ES starts from the best of the first population, and later from anywhere. A large island gives it more offspring.
 */
function grownCma({ problem, restarts, known, size }: ArmContext, times: number, shape: Float64Array | null): Solver {
  const usual = Math.max(usualOffspring(problem.dimension) * times, size > 50 ? problem.width : 0);
  const from =
    restarts === 0 && known.length > 0
      ? known[orderOf(known.map(({ value }) => value))[0]].point
      : problem.randomPoints(1);
  return startCma(from, 0.2, Math.min(MOST_OFFSPRING, Math.round(usual)), problem, shape);
}

/** This draws points around the champion. In each, one or two of the integers and choices take another value. */
export function scatter(
  count: number,
  reach: number,
  shape: Float64Array | null,
  problem: NormalizedProblem,
): Float64Array {
  const { champion, cube, random, dimension } = problem;
  const points = problem.copies(champion.point, count);
  const covariance = shape ? shapedLike(shape, cube.reals) : undefined;
  const [normals, moves] = [new Float64Array(cube.reals), new Float64Array(cube.reals)];
  for (let at = 0; at < points.length; at += dimension) {
    fillNormal(normals, random);
    if (covariance) correlate(covariance, cube.reals, normals, moves, 0);
    for (let i = 0; i < cube.reals; i++)
      points[at + i] = clip(points[at + i] + reach * (covariance ? moves : normals)[i]);
    for (let left = cube.mixed ? 1 + random.below(2) : 0; left > 0; left--) {
      const axis = cube.reals + random.below(dimension - cube.reals);
      const nudge = (random.below(2) ? 1 : -1) * Math.max(1 / cube.levels[axis], reach * random.uniform());
      points[at + axis] = axis < cube.ordered ? clip(points[at + axis] + nudge) : random.double();
    }
  }
  return points;
}

export const ARMS = {
  /** This is IPOP-CMA-ES (Auger and Hansen 2005), whose population doubles at each restart. */
  cmaes: (context) => grownCma(context, 2 ** context.restarts, null),
  de: ({ problem, size, known, restarts }) => startShade(problem, Math.max(4, size), restarts === 0 ? known : []),

  /** This is like `cmaes`, but starts with more offspring, since the descents solve the problems that need few. */
  ipopCma(context) {
    const { problem, restarts } = context;
    const { first, growth, shapeChance } = FITTED.arms.ipopCma;
    const times = problem.cube.mixed ? first.mixed : problem.plan.constrained ? first.constrained : first.real;
    return grownCma(context, times * raise(growth, restarts), maybeShape(problem, shapeChance));
  },
  /**
   * The first zoom starts between the champion and the middle of the box. Later ones start at the champion or anywhere.
   */
  zoom({ problem, restarts }) {
    const { champion, cube, random } = problem;
    const { sigma, localSigma, offCentre, growth, shapeChance } = FITTED.arms.zoom;
    const around = restarts > 0 && random.uniform() < 1 / 3;
    const from = restarts === 0 ? champion.point : problem.randomPoints(1);
    // A sample that spills over the bounds is lopsided, so a wide one keeps away from them.
    const centre = champion.point.map((gene, i) =>
      around || i >= cube.ordered ? gene : 0.5 + offCentre * (from[i] - 0.5),
    );
    const step = around ? logUniform(problem, localSigma) : sigma;
    return startZoom(centre, step, Math.min(16, raise(growth, restarts)), problem, maybeShape(problem, shapeChance));
  },
  /** Differential evolution starts with a small population, which doubles at each restart. */
  smallShade: ({ problem, known, restarts }) =>
    startShade(
      problem,
      Math.min(MOST_OFFSPRING, Math.round(Math.max(20, problem.width) * 2 ** restarts)),
      restarts === 0 ? known : [],
    ),
  /** A local search starts from the best of some random points. */
  multistart({ problem }) {
    const { stride, shapeChance } = FITTED.arms.multistart;
    const { samplesPerGene } = prefersModel(problem) ? FITTED.model.restart : FITTED.arms.multistart;
    const points = problem.randomPoints(
      Math.ceil(
        Math.max(
          problem.wide || !prefersModel(problem) ? problem.width : 1,
          samplesPerGene * (2 + Math.min(problem.dimension, 50)),
        ),
      ),
    );
    return searchFromBestOf(points, stride, maybeShape(problem, shapeChance), problem);
  },
  /** A local search starts from the best of a few points near the champion. */
  basinHopping({ problem }) {
    const { strideShare, shapeChance } = FITTED.arms.basinHopping;
    const reach = logUniform(problem, (prefersModel(problem) ? FITTED.model.restart : FITTED.arms.basinHopping).reach);
    const shape = maybeShape(problem, shapeChance);
    return searchFromBestOf(
      scatter(problem.cube.mixed ? 4 : 5, reach, shape, problem),
      strideShare * reach,
      shape,
      problem,
    );
  },
  /** CMA-ES starts around the champion, at a scale drawn at random. */
  localCma({ problem }) {
    const { sigma, mixedSigma, lambdaFactor, shapeChance } = FITTED.arms.localCma;
    const step = logUniform(problem, problem.cube.mixed ? mixedSigma : sigma);
    const offspring = Math.round(lambdaFactor * usualOffspring(problem.dimension));
    return startCma(problem.champion.point, step, offspring, problem, maybeShape(problem, shapeChance));
  },
  /** The first trend is fitted over the whole box, and later ones at a scale drawn at random. */
  trend: ({ problem, restarts }) =>
    startTrend(
      problem.champion,
      restarts === 0 ? FITTED.arms.trend.firstReach : logUniform(problem, FITTED.arms.trend.reach),
    ),
  /** Sweeps take turns between each gene's whole range, ever more finely, and a part of it around the champion. */
  axes({ problem, restarts, separable }) {
    const window = restarts % 2 === 0 ? 1 : logUniform(problem, FITTED.arms.axes.window);
    const samples = window < 1 ? 16 : Math.min(128, 32 + 8 * restarts);
    return startAxes(problem, window, samples, separable ? problem.dimension : 3);
  },
} satisfies Record<ArmName, (context: ArmContext) => Solver | PointSteps<Solver>>;
