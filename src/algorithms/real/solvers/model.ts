// This file runs the search of ../model as a solver, and says when it is done.
import { largest } from "../../../local-search/algebra.js";
import { distance } from "../cube.js";
import { FITTED } from "../fitted.js";
import { snapped } from "../model/integers.js";
import { reachesOf } from "../model/region.js";
import type { Sample } from "../model/samples.js";
import {
  centreOf,
  type Forecast,
  judge,
  type Lookahead,
  type ModelSearch,
  penalised,
  propose,
  record,
  startSearch,
  workOf,
} from "../model/search.js";
import {
  type EvaluatedPoint,
  isMeasurable,
  type NormalizedProblem,
  type PointSteps,
  type Reading,
} from "../normalized-problem.js";

/** The cost of a fit grows with the cube of the genes. */
const MOST_GENES_IN_MODEL = 50;
/** An island's models may take this many multiplications: about half a second's worth, and a little for each score. */
const ALLOWANCE = { first: 6e8, perEvaluation: 400 };
/** A solver starts only if the allowance covers this share of the first, so that it need not stop half way. */
const RESERVE = 0.15;

/** The point is the best that the solver has scored, or its start. Genes outside its `axes` keep their values there. */
export interface ModelSolver extends EvaluatedPoint {
  kind: "model";
  /** The search's own points have these axes of the cube. */
  axes: number[];
  search: ModelSearch;
  evaluations: number;
  /** The centre had this value at the start. It was the `mark` at the last check of the progress. */
  first: number;
  mark: Sample;
  markedAt: number;
}

/** A problem of fewer than eight genes needs few evaluations, and so gets only a part of the first allowance. */
const firstAllowance = ({ dimension }: NormalizedProblem): number => ALLOWANCE.first * Math.min(1, dimension / 8);

const allowanceOf = (problem: NormalizedProblem): number =>
  firstAllowance(problem) + ALLOWANCE.perEvaluation * problem.tracker.tally.evaluations - problem.findings.modelWork;

export function canModel(problem: NormalizedProblem): boolean {
  const { reals, ordered } = problem.cube;
  return reals > 0 && ordered <= MOST_GENES_IN_MODEL && allowanceOf(problem) > RESERVE * firstAllowance(problem);
}

const along = (axes: readonly number[], point: Float64Array): Float64Array =>
  Float64Array.from(axes, (axis) => point[axis]);

/** The solver starts from the first of the samples. `value` is its value with any broken limits counted in. */
export function startModel(
  samples: readonly Sample[],
  value: number,
  radius: number,
  problem: NormalizedProblem,
): ModelSolver {
  const { levels, ordered, widths } = problem.cube;
  const [{ point }] = samples;
  const axes = [...levels.keys()].filter(
    (axis) => axis < ordered && (levels[axis] === 0 || radius * levels[axis] >= 1),
  );
  const radii = Float64Array.from(axes, (axis) => radius * widths[axis]);
  const search = searchAlong(axes, samples, radii, levels);
  const mark = centreOf(search);
  return { kind: "model", point, value, axes, search, evaluations: 0, first: mark.value, mark, markedAt: 0 };
}

/** A sample serves the search if it agrees with the first one in every gene that is held. */
function searchAlong(axes: number[], samples: readonly Sample[], radii: Float64Array, levels: number[]): ModelSearch {
  const held = [...levels.keys()].filter((axis) => !axes.includes(axis));
  const levelAt = ({ point }: Sample, axis: number): number => Math.floor(point[axis] * levels[axis]);
  const alike = samples.filter((sample) => held.every((axis) => levelAt(sample, axis) === levelAt(samples[0], axis)));
  const own = alike.map((sample) => ({ ...sample, point: along(axes, snapped(sample.point, levels)) }));
  return startSearch(
    own,
    radii,
    axes.map((axis) => levels[axis]),
  );
}

function inCube({ point, axes }: ModelSolver, own: Float64Array): Float64Array {
  const whole = point.slice();
  for (let i = 0; i < axes.length; i++) whole[axes[i]] = own[i];
  return whole;
}

/** This makes one iteration, and says whether the solver is worth going on with. */
export function* stepModel(solver: ModelSolver, problem: NormalizedProblem): PointSteps<boolean> {
  // A user with many workers has raised the population, and would rather have more probes than idle workers.
  const batch = drawTrials(
    solver,
    problem,
    problem.wide ? Math.min(solver.axes.length, Math.floor(problem.width / 4)) : 0,
  );
  if (batch.points.length === 0) return false;
  const values = yield batch.points;
  return learnFromReadings(solver, batch, values, problem.readingsOf(batch.points, values), problem);
}

/** One iteration's points of the cube lie end to end. With a forecast, the first of them is the step. */
export interface ModelTrials {
  points: Float64Array;
  forecast: Forecast | null;
}

export function drawTrials(
  solver: ModelSolver,
  problem: NormalizedProblem,
  probes: number,
  lookahead?: Lookahead,
): ModelTrials {
  const { dimension, findings, random } = problem;
  findings.modelWork += workOf(solver.search);
  const proposal = propose(solver.search, random, probes, lookahead);
  const points = new Float64Array(proposal.points.length * dimension);
  for (const [row, point] of proposal.points.entries()) points.set(inCube(solver, point), row * dimension);
  return { points, forecast: proposal.forecast };
}

/**
 * This ends an iteration, and says whether the solver is worth going on with. The checks of its progress count at most
 * `mostCounted` of the iteration's evaluations.
 */
export function learnFromReadings(
  solver: ModelSolver,
  { points, forecast }: ModelTrials,
  values: readonly number[],
  readings: readonly (Reading | null | undefined)[],
  problem: NormalizedProblem,
  mostCounted = values.length,
): boolean {
  const { search, axes } = solver;
  for (const [row, reading] of readings.entries()) {
    const whole = problem.row(points, row);
    const point = along(axes, whole);
    const sample = reading ? { point, value: reading.value, excesses: reading.excesses } : undefined;
    record(search, point, sample);
    if (row === 0 && forecast) judge(search, forecast, sample);
    if (values[row] < solver.value) [solver.point, solver.value] = [whole, values[row]];
  }
  solver.evaluations += Math.min(mostCounted, values.length);
  holdSettledIntegers(solver, problem);
  return allowanceOf(problem) > 0 && !isAtBottom(solver, forecast) && isPromising(solver, problem);
}

/** Once the region is narrower than an integer's step, no probe can move that gene, so the search goes on without it. */
function holdSettledIntegers(solver: ModelSolver, { cube }: NormalizedProblem): void {
  const { search, axes } = solver;
  if (axes.length === cube.reals) return;
  const reaches = reachesOf(search.region);
  const moving = [...axes.keys()].filter((i) => search.levels[i] === 0 || reaches[i] * search.levels[i] >= 0.5);
  if (moving.length === axes.length) return;
  const samples = [centreOf(search), ...search.samples.filter((sample) => sample !== centreOf(search))];
  const whole = samples.map((sample) => ({ ...sample, point: inCube(solver, sample.point) }));
  solver.point = whole[0].point;
  solver.axes = moving.map((i) => axes[i]);
  solver.search = {
    ...searchAlong(solver.axes, whole, along(moving, reaches), cube.levels),
    penalties: search.penalties,
  };
  [solver.mark, solver.markedAt] = [centreOf(solver.search), solver.evaluations];
}

/** A gain is measured against the value, or against how far that has fallen if the scores have a large offset. */
const isNegligible = (gain: number, value: number, { first }: ModelSolver): boolean =>
  !(gain > FITTED.model.patience.leastGain * Math.min(Math.abs(value), Math.abs(first - value)));

/** The region is tiny, and the models see next to nothing to gain at its centre, which meets every limit. */
function isAtBottom(solver: ModelSolver, forecast: Forecast | null): boolean {
  const reach = largest(reachesOf(solver.search.region));
  if (!(reach > 1e-11)) return true;
  if (!forecast || reach > FITTED.model.patience.tiny || forecast.length > 0.5) return false;
  const { value, excesses } = centreOf(solver.search);
  return excesses.every((excess) => excess <= 0) && isNegligible(100 * Math.abs(forecast.gain), value, solver);
}

function isPromising(solver: ModelSolver, problem: NormalizedProblem): boolean {
  const { search, mark, axes } = solver;
  const { champion } = problem;
  const { span, spanPerGene, leastGain, catchUp, sameBasin } = FITTED.model.patience;
  if (solver.evaluations - solver.markedAt < span + spanPerGene * axes.length) return true;
  const centre = centreOf(search);
  [solver.mark, solver.markedAt] = [centre, solver.evaluations];
  const value = penalised(search, centre);
  const gain = penalised(search, mark) - value;
  if (isNegligible(gain, value, solver)) {
    // The centre may break a limit by a hair. The margins soon bring a step inside.
    const nearlyFeasible = centre.excesses.some((excess) => excess > 0) && centre !== mark;
    return nearlyFeasible && !(solver.value - value < leastGain * Math.abs(value));
  }
  if (solver.value <= champion.value || !isMeasurable(champion.value)) return true;
  // A solver that is behind the champion goes on only while it may still catch up, and is not in the champion's basin.
  const known =
    largest(reachesOf(search.region)) < sameBasin && distance(inCube(solver, centre.point), champion.point) < sameBasin;
  return gain > catchUp * (value - champion.value) && !(known && value > champion.value);
}
