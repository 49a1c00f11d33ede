// This file chooses the local search that suits the problem's numbers.
import { FITTED } from "../fitted.js";
import type { Sample } from "../model/samples.js";
import { type NormalizedProblem, orderOf, type PointSteps } from "../normalized-problem.js";
import { type Descent, startDescent } from "../solvers/bfgs/descent.js";
import { canModel, type ModelSolver, startModel } from "../solvers/model.js";

export type LocalSolver = Descent | ModelSolver;

/**
 * On exact scores, finite differences give better slopes than a model, and take less time to compute. But they fail on
 * rounded scores, and cannot follow a limit.
 */
export const prefersModel = (problem: NormalizedProblem): boolean =>
  (problem.plan.limits.length > 0 || (problem.findings.resolution > 0 && !problem.plan.problem.gradient)) &&
  canModel(problem);

/** This scores the points, and starts a local search from the best of them, with steps of about `stride`. */
export function* searchFromBestOf(
  points: Float64Array,
  stride: number,
  shape: Float64Array | null,
  problem: NormalizedProblem,
): PointSteps<LocalSolver> {
  const values = yield points;
  const order = orderOf(values);
  const [top] = order;
  if (prefersModel(problem)) {
    const readings = problem.readingsOf(points, values);
    const samples = order.flatMap((row): Sample[] => {
      const reading = readings[row];
      return reading ? [{ point: problem.row(points, row), ...reading }] : [];
    });
    const radius = Math.max(FITTED.model.restart.leastRadius, FITTED.model.restart.strides * stride);
    if (readings[top]) return startModel(samples, values[top], radius, problem);
  }
  return startDescent({ point: problem.row(points, top), value: values[top] }, stride, problem, shape);
}

/** This starts a local search from the champion, which another solver has found. */
export function polish(shape: Float64Array | null, problem: NormalizedProblem): LocalSolver {
  const { point, value, reading } = problem.champion;
  const known = problem.plan.limits.length > 0 ? reading : problem.readingsOf(point, [value])[0];
  if (!known || !prefersModel(problem)) return startDescent(problem.champion, 1e-3, problem, shape);
  return startModel([{ point, ...known }], value, FITTED.model.restart.leastRadius, problem);
}

/** A local search that leads has had its turn after this long, and must share the evaluations with the arms. */
export const isOverdue = (solver: LocalSolver, { dimension: n }: NormalizedProblem): boolean =>
  solver.kind === "descent"
    ? solver.iteration >= 100 + 8 * n
    : solver.evaluations >= FITTED.model.patience.leadPerGene * (n + 2);
