// A solver is one search, from its start until it converges. It is plain data, so it can be saved between iterations.
import type { NormalizedProblem, PointSteps } from "../normalized-problem.js";
import { type Axes, stepAxes } from "../solvers/axes.js";
import { type Descent, stepDescent } from "../solvers/bfgs/descent.js";
import { type Cma, deviationOf, stepCma } from "../solvers/cma/cma.js";
import { type ModelSolver, stepModel } from "../solvers/model.js";
import { type Shade, stepShade } from "../solvers/shade.js";
import { stepTrend, type Trend } from "../solvers/trend.js";
import { stepZoom, type Zoom } from "../solvers/zoom.js";

export type Solver = Axes | Cma | Descent | ModelSolver | Shade | Trend | Zoom;

/** The result gives each kind of solver this name. */
export const SEARCHERS: Record<Solver["kind"], string> = {
  axes: "axes",
  cma: "cmaes",
  descent: "bfgs",
  model: "model",
  shade: "de",
  trend: "trend",
  zoom: "zoom",
};

/** This makes one iteration, and says whether the solver is worth going on with. */
export function stepSolver(solver: Solver, problem: NormalizedProblem): PointSteps<boolean> {
  switch (solver.kind) {
    case "axes":
      return stepAxes(solver, problem);
    case "cma":
      return stepCma(solver, problem);
    case "descent":
      return stepDescent(solver, problem);
    case "model":
      return stepModel(solver, problem);
    case "shade":
      return stepShade(solver, problem);
    case "trend":
      return stepTrend(solver, problem);
    case "zoom":
      return stepZoom(solver, problem);
  }
}

/** A focus says where a solver samples, if it draws from a normal distribution. */
export interface Focus {
  centre: Float64Array;
  /** This is the largest standard deviation of any gene. */
  reach: number;
}

export function focusOf(solver: Solver | null, problem: NormalizedProblem): Focus | undefined {
  if (solver?.kind !== "cma" && solver?.kind !== "zoom") return undefined;
  return { centre: solver.kind === "cma" ? solver.mean : solver.centre, reach: deviationOf(solver, problem) };
}

/** This gives the covariance of the real genes, if the solver has learnt a full one. */
export function learntShape(solver: Solver, { cube: { reals } }: NormalizedProblem): Float64Array | null {
  if ((solver.kind !== "cma" && solver.kind !== "zoom") || !solver.covariance.full) return null;
  return solver.covariance.cells.slice(0, (reals * (reals + 1)) / 2);
}
