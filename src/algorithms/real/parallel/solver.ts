// A solver is one search, from its start until it converges. It always holds a batch of points that it wants scored. It
// is plain data, so it can be saved while some of them are in flight.
import type { NormalizedProblem, Reading } from "../normalized-problem.js";
import { type Focus, focusOf } from "../portfolio/solver.js";
import { type Cma, drawOffspring, learnFrom, type Offspring } from "../solvers/cma/cma.js";
import { breed, learnFromTrials, type Shade, type Trials } from "../solvers/shade.js";
import { drawPairs, learnFromPairs, type Pairs, type Zoom } from "../solvers/zoom.js";
import { learnFromSteps, type WideDescent } from "./descent.js";
import { descentBatchSize, descentPoint } from "./descent-batch.js";
import { type Lines, learnFromLines, linesPoint } from "./lines.js";
import { learnFromRound, type WideModel } from "./model.js";

/** A local search will start from the best of these points, with this stride and shape. */
export interface Sample {
  kind: "sample";
  batch: { points: Float64Array };
  stride: number;
  shape: Float64Array | null;
}

export type WideSolver =
  | Sample
  | WideDescent
  | WideModel
  | Lines
  | (Cma & { batch: Offspring })
  | (Zoom & { batch: Pairs })
  | (Shade & { batch: Trials });

/** The result gives each kind of solver this name. */
export const SEARCHERS: Record<WideSolver["kind"], string> = {
  sample: "sampling",
  descent: "bfgs",
  model: "model",
  lines: "axes",
  cma: "cmaes",
  zoom: "zoom",
  shade: "de",
};

export function batchSize(solver: WideSolver, dimension: number): number {
  if (solver.kind === "descent") return descentBatchSize(solver);
  if (solver.kind === "lines") return solver.blends.length + solver.probes.length;
  return solver.batch.points.length / dimension;
}

/** This counts the points that the solver may have in flight. Only a model search has any beyond its batch. */
export function pointsWanted(solver: WideSolver, dimension: number): number {
  let count = batchSize(solver, dimension);
  if (solver.kind === "model") for (const { points } of solver.queued) count += points.length / dimension;
  return count;
}

export function pointOf(solver: WideSolver, row: number, problem: NormalizedProblem): Float64Array {
  if (solver.kind === "descent") return descentPoint(solver, row);
  if (solver.kind === "lines") return linesPoint(solver, row);
  let [points, at] = [solver.batch.points, row * problem.dimension];
  for (let k = 0; solver.kind === "model" && at >= points.length; k++)
    [points, at] = [solver.queued[k].points, at - points.length];
  return points.slice(at, at + problem.dimension);
}

/** A batch's results come in its order. Only samples and models keep the readings, and a failure has none. */
export interface Results {
  values: number[];
  readings: (Reading | null)[];
}

/** This takes a batch's results, draws the next batch for `width` evaluations at once, and says whether to go on. */
export function advance(
  solver: WideSolver,
  { values, readings }: Results,
  problem: NormalizedProblem,
  width: number,
): boolean {
  switch (solver.kind) {
    case "sample":
      return false;
    case "descent":
      return learnFromSteps(solver, values, problem, width);
    case "model":
      return learnFromRound(solver, values, readings, problem, width);
    case "lines":
      return learnFromLines(solver, values, problem, width);
    case "cma":
      if (!learnFrom(solver, solver.batch, values, problem)) return false;
      solver.batch = drawOffspring(solver, problem);
      return true;
    case "zoom":
      if (!learnFromPairs(solver, solver.batch.normals, values, problem)) return false;
      solver.batch = drawPairs(solver, problem);
      return true;
    case "shade":
      return advanceShade(solver, values, problem);
  }
}

/**
 * This gives the population as a batch without `controls`. It is scored at the start, and with noise in every
 * iteration.
 */
export const populationOf = ({ points }: Shade): Trials => ({
  points: points.slice(0, points.length / 2),
  controls: [],
});

function advanceShade(solver: Shade & { batch: Trials }, values: number[], problem: NormalizedProblem): boolean {
  const bred = solver.batch.controls.length > 0;
  if (!bred) solver.values = values;
  else if (!learnFromTrials(solver, solver.batch, values, problem)) return false;
  solver.batch = bred && problem.noisy ? populationOf(solver) : breed(solver, problem);
  return true;
}

export const focusOfRun = (solver: WideSolver, problem: NormalizedProblem): Focus | undefined =>
  solver.kind === "cma" || solver.kind === "zoom" ? focusOf(solver, problem) : undefined;
