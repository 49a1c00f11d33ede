// One run of any search, from its start until it converges. It is plain data, so it can be saved between iterations.
import type { Arena, Probing } from "../normalized-problem.js";
import { type Axes, stepAxes } from "../solvers/axes.js";
import { type Descent, stepDescent } from "../solvers/bfgs/descent.js";
import { type Cma, reachOf, stepCma } from "../solvers/cma/cma.js";
import { type Genetic, stepGenetic } from "../solvers/ga.js";
import { type Shade, stepShade } from "../solvers/shade.js";
import { stepTrend, type Trend } from "../solvers/trend.js";
import { stepZoom, type Zoom } from "../solvers/zoom.js";

export type Run = Axes | Cma | Descent | Genetic | Shade | Trend | Zoom;

/** What the result calls each kind of run. */
export const SEARCHERS: Record<Run["kind"], string> = {
  axes: "axes",
  cma: "cmaes",
  descent: "bfgs",
  genetic: "ga",
  shade: "de",
  trend: "trend",
  zoom: "zoom",
};

/** One iteration. Says whether the run is worth going on with. */
export function stepRun(run: Run, arena: Arena): Probing<boolean> {
  switch (run.kind) {
    case "axes":
      return stepAxes(run, arena);
    case "cma":
      return stepCma(run, arena);
    case "descent":
      return stepDescent(run, arena);
    case "genetic":
      return stepGenetic(run, arena);
    case "shade":
      return stepShade(run, arena);
    case "trend":
      return stepTrend(run, arena);
    case "zoom":
      return stepZoom(run, arena);
  }
}

/** Where a run samples, if it draws from a normal distribution. */
export interface Focus {
  centre: Float64Array;
  /** The largest standard deviation of any gene, in widths. */
  reach: number;
}

export function focusOf(run: Run | null, arena: Arena): Focus | undefined {
  if (run?.kind !== "cma" && run?.kind !== "zoom") return undefined;
  return { centre: run.kind === "cma" ? run.mean : run.centre, reach: reachOf(run, arena) };
}

/** The covariance of the real genes, if the run has learnt a full one. */
export function learntShape(run: Run, { cube: { reals } }: Arena): Float64Array | null {
  if ((run.kind !== "cma" && run.kind !== "zoom") || !run.covariance.full) return null;
  return run.covariance.cells.slice(0, (reals * (reals + 1)) / 2);
}
