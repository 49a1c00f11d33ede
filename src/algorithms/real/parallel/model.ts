// The model search with many points at once. Its probes lie around the step's end, so that the next slopes are known
// when the step is. In a wide window it keeps several rounds out, and so steps more often than the window turns over.
import type { Sample } from "../model/samples.js";
import type { NormalizedProblem, Reading } from "../normalized-problem.js";
import { drawTrials, learnFromReadings, type ModelSolver, type ModelTrials, startModel } from "../solvers/model.js";
import { WIDE } from "./fitted.js";

export interface WideModel extends ModelSolver {
  batch: ModelTrials;
  /** These rounds follow the batch, and do not wait for its results. */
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

/** Ends the oldest round, draws what the `width` has room for, and says whether the search is worth going on with. */
export function learnFromRound(
  solver: WideModel,
  values: number[],
  readings: (Reading | null)[],
  problem: NormalizedProblem,
  width: number,
): boolean {
  const { queued } = solver;
  // The search that leads is given its time in rounds, and any other in evaluations.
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

/** This fits one model. Where more than one round is missing, the probes of that model are spread over them. */
function drawRounds(solver: ModelSolver, out: number, problem: NormalizedProblem, width: number): ModelTrials[] {
  const { dimension, cube } = problem;
  const n = solver.axes.length;
  const { least, most, mostRounds, length, multiples, pointsPerMultiple, leastAhead } = WIDE.model;
  // An integer may be held from one round to the next, and a round that was already out would not keep to that.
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
