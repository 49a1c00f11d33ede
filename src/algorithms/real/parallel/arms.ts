// This file lists the searches that share an island's window, and starts their solvers. A length is a share of a gene's
// range.
import { raise } from "../../../power.js";
import { FITTED } from "../fitted.js";
import type { NormalizedProblem } from "../normalized-problem.js";
import { logUniform, maybeShape, scatter } from "../portfolio/arms.js";
import { prefersModel } from "../portfolio/local.js";
import { drawOffspring, startCma } from "../solvers/cma/cma.js";
import { usualOffspring } from "../solvers/cma/rates.js";
import { MOST_GENES_IN_FULL } from "../solvers/covariance.js";
import { startShade } from "../solvers/shade.js";
import { drawPairs, startZoom } from "../solvers/zoom.js";
import { WIDE, type WideArm, type WideShare } from "./fitted.js";
import { startLines } from "./lines.js";
import { populationOf, type WideSolver } from "./solver.js";

/** Populations stop growing here, so that the work between two proposals stays bounded. */
const MOST_OFFSPRING = 1024;
const MOST_LINES = 100;
const FIRST_SIGMA = 0.2;

export interface ArmContext {
  problem: NormalizedProblem;
  width: number;
  /** The arm has started this many solvers before. */
  restarts: number;
  separable: boolean;
}

export function sharesFor({ noisy, cube, plan }: NormalizedProblem): WideShare[] {
  const { shares } = WIDE;
  const real = plan.limits.length > 0 ? shares.limited : plan.constrained ? shares.constrained : shares.real;
  const table = noisy ? shares.noisy : cube.mixed ? shares.mixed : real;
  return table.filter(({ name }) => name !== "zoom" || (cube.ordered > 0 && cube.ordered <= MOST_GENES_IN_FULL));
}

/** These arms can begin before any point has a score. */
export const GLOBAL_ARMS: readonly WideArm[] = ["zoom", "ipopCma", "multistart", "smallShade"];

/** A solver of these arms needs few places in the window, so the arm may run several at once. */
export const LOCAL_ARMS: readonly WideArm[] = ["multistart", "basinHopping"];

export function cmaFrom(
  from: Float64Array,
  sigma: number,
  offspring: number,
  shape: Float64Array | null,
  problem: NormalizedProblem,
): WideSolver {
  const solver = startCma(from, sigma, Math.min(MOST_OFFSPRING, Math.round(offspring)), problem, shape);
  return { ...solver, batch: drawOffspring(solver, problem) };
}

export const ARMS: Record<WideArm, (context: ArmContext) => WideSolver> = {
  /** CMA-ES starts from the best at first, and then from anywhere with ever more offspring. */
  ipopCma({ problem, width, restarts }) {
    const { first, growth } = FITTED.arms.ipopCma;
    const share = WIDE.widthShares[problem.plan.problem.constraints ? "constrainedCma" : "ipopCma"];
    const times = problem.cube.mixed ? first.mixed : problem.plan.constrained ? first.constrained : first.real;
    const offspring = Math.max(times * usualOffspring(problem.dimension), share * width) * raise(growth, restarts);
    return cmaFrom(
      restarts === 0 ? problem.champion.point : problem.randomPoints(1),
      FIRST_SIGMA,
      offspring,
      null,
      problem,
    );
  },
  /**
   * The first zoom starts between the champion and the middle of the box. Later ones start at the champion or anywhere.
   */
  zoom({ problem, width, restarts }) {
    const { champion, cube, random } = problem;
    const { sigma, localSigma, offCentre, growth, shapeChance } = FITTED.arms.zoom;
    const around = restarts > 0 && random.uniform() < 1 / 3;
    const from = restarts === 0 ? champion.point : problem.randomPoints(1);
    const centre = champion.point.map((gene, i) =>
      around || i >= cube.ordered ? gene : 0.5 + offCentre * (from[i] - 0.5),
    );
    const step = around ? logUniform(problem, localSigma) : sigma;
    const solver = startZoom(
      centre,
      step,
      Math.min(16, raise(growth, restarts)),
      problem,
      maybeShape(problem, shapeChance),
    );
    solver.pairs = Math.max(solver.pairs, Math.round(Math.min(MOST_OFFSPRING, WIDE.widthShares.zoom * width) / 2));
    return { ...solver, batch: drawPairs(solver, problem) };
  },
  smallShade({ problem, width, restarts }) {
    const size = Math.min(
      MOST_OFFSPRING,
      Math.round(Math.max(20, WIDE.widthShares.smallShade * width) * raise(2, restarts)),
    );
    const solver = startShade(problem, size, []);
    return { ...solver, batch: populationOf(solver) };
  },
  /** A local search starts from the best of some random points. */
  multistart({ problem }) {
    const { stride, shapeChance } = FITTED.arms.multistart;
    const { samplesPerGene } = prefersModel(problem) ? FITTED.model.restart : FITTED.arms.multistart;
    const points = problem.randomPoints(Math.ceil(samplesPerGene * (2 + Math.min(problem.dimension, 50))));
    return { kind: "sample", batch: { points }, stride, shape: maybeShape(problem, shapeChance) };
  },
  /** A local search starts from the best of a few points near the champion. */
  basinHopping({ problem }) {
    const { strideShare, shapeChance } = FITTED.arms.basinHopping;
    const reach = logUniform(problem, (prefersModel(problem) ? FITTED.model.restart : FITTED.arms.basinHopping).reach);
    const shape = maybeShape(problem, shapeChance);
    return { kind: "sample", batch: { points: scatter(5, reach, shape, problem) }, stride: strideShare * reach, shape };
  },
  /** CMA-ES starts around the best, at a scale drawn at random. */
  localCma({ problem, width }) {
    const { sigma, mixedSigma, lambdaFactor, shapeChance } = FITTED.arms.localCma;
    const step = logUniform(problem, problem.cube.mixed ? mixedSigma : sigma);
    const offspring = Math.max(lambdaFactor * usualOffspring(problem.dimension), WIDE.widthShares.localCma * width);
    return cmaFrom(problem.champion.point, step, offspring, maybeShape(problem, shapeChance), problem);
  },
  /**
   * The lines span each gene's whole range. Where genes interact, every second sweep stays near the champion instead.
   */
  axes({ problem, restarts, separable }) {
    const { samples, patience } = WIDE.lines;
    const axes = Math.min(problem.dimension, MOST_LINES);
    if (separable)
      return startLines({ axes, window: 1, samples: samples.separable, patience: patience * (1 + restarts) }, problem);
    const whole = restarts % 2 === 0;
    const sweep = whole
      ? { window: 1, samples: Math.min(128, samples.whole + 4 * restarts) }
      : { window: logUniform(problem, FITTED.arms.axes.window), samples: samples.near };
    return startLines({ ...sweep, axes, patience: 0 }, problem);
  },
};
