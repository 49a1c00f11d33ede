// This file runs the model search with many points at once. Its probes lie around the end of the step, so the slopes
// there are known as soon as the step is scored. In a wide window it keeps several rounds of points in flight.
import type { Sample } from "../model/samples.js";
import type { NormalizedProblem, Reading } from "../normalized-problem.js";
import { drawTrials, learnFromReadings, type ModelSolver, type ModelTrials, startModel } from "../solvers/model.js";
import { WIDE } from "./fitted.js";

export interface WideModel extends ModelSolver {
  batch: ModelTrials;
  /** These later rounds are already drawn, and are handed out without waiting for the results of `batch`. */
  queued: ModelTrials[];
}

/** The search starts from the first of the samples, whose value is `value`. There is none if no model can be fitted. */
export function startWideModel(
  samples: Sample[],
  value: number,
  radius: number,
  problem: NormalizedProblem,
  width: number,
): WideModel | undefined {
  const solver = startModel(samples, value, radius, problem);
  const [batch, ...queued] = drawRounds(solver, 0, problem, width);
  return batch && { ...solver, batch, queued };
}

/** This learns from the oldest round, draws as many new ones as fit in `width`, and says whether to go on. */
export function learnFromRound(
  solver: WideModel,
  values: number[],
  readings: (Reading | null)[],
  problem: NormalizedProblem,
  width: number,
): boolean {
  const { queued } = solver;
  // A search that leads is judged by its progress in each round, so a round counts as only a few of its evaluations.
  const counted =
    solver.value <= problem.champion.value || solver.search.margins.length > 0
      ? WIDE.model.counted / (1 + queued.length)
      : WIDE.model.behind * values.length;
  if (!learnFromReadings(solver, solver.batch, values, readings, problem, Math.ceil(counted))) return false;
  queued.push(...drawRounds(solver, queued.length, problem, width));
  const next = queued.shift();
  if (next) solver.batch = next;
  return next !== undefined;
}

/** This draws the rounds that are not yet in flight. They all come from one fit, and share its probes among them. */
function drawRounds(solver: ModelSolver, out: number, problem: NormalizedProblem, width: number): ModelTrials[] {
  const { dimension, cube } = problem;
  const n = solver.axes.length;
  const { least, most, mostRounds, length, multiples, pointsPerMultiple, leastAhead } = WIDE.model;
  // The search may fix an integer gene after any round, which a round in flight would ignore. So integers allow only
  // one.
  const rounds =
    n > cube.reals ? 1 : Math.max(1, Math.min(mostRounds, Math.floor(width / (least.perGene * n + least.more))));
  if (out >= rounds) return [];
  const size = Math.min(Math.floor(width / rounds), Math.round(most.perGene * n + most.more));
  const count = size * (rounds - out);
  const spare = Math.max(0, Math.floor((size - n - 1) / pointsPerMultiple));
  const lookahead = size >= Math.max(3, leastAhead * n) ? { length, multiples: multiples.slice(0, spare) } : undefined;
  const { points, forecast } = drawTrials(solver, problem, count - 1 - (lookahead?.multiples.length ?? 0), lookahead);
  if (!forecast) return points.length > 0 ? [{ points, forecast }] : [];
  // Without a lookahead the search may ask for more probes, of which whole rounds are kept.
  const each = dimension * size * Math.floor(points.length / dimension / count);
  return Array.from({ length: rounds - out }, (_, k) => ({
    points: points.slice(k * each, (k + 1) * each),
    forecast: k === 0 ? forecast : null,
  }));
}
