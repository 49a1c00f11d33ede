// These rules say what follows a run's batch: its next one, another search that takes over, or the run's end.
import { largest } from "../../../local-search/algebra.js";
import { distance } from "../cube.js";
import { FITTED } from "../fitted.js";
import { reachesOf, shapeOfRegion } from "../model/region.js";
import { centreOf } from "../model/search.js";
import { type EvaluatedPoint, isMeasurable, type NormalizedProblem, orderOf } from "../normalized-problem.js";
import { prefersModel } from "../portfolio/local.js";
import { learntShape } from "../portfolio/solver.js";
import { usualOffspring } from "../solvers/cma/rates.js";
import { canModel } from "../solvers/model.js";
import { cmaFrom, LOCAL_ARMS } from "./arms.js";
import { ROUGH_PROBE, startWideDescent, type WideDescent } from "./descent.js";
import { WIDE } from "./fitted.js";
import { startWideModel, type WideModel } from "./model.js";
import { isRough, isSeparable, withoutTwins } from "./opening.js";
import { beginRun, POLISH, type Portfolio, type Run, type Scored, widthFor } from "./runs.js";
import { charge, earliestClock } from "./schedule.js";
import { advance, focusOfRun, type Results, type Sample, type WideSolver } from "./solver.js";

/** A new best that lies further than this from the last one is another optimum. */
const ELSEWHERE = 1e-3;

export function endBatch(portfolio: Portfolio, run: Run): void {
  const { problem } = portfolio;
  const { solver, values, readings } = run;
  charge(portfolio, run);
  Object.assign(run, { proposed: run.proposed - values.length, values: [], readings: [], rounds: run.rounds + 1 });
  if (solver.kind === "sample") {
    const local = afterSample(portfolio, run, solver, { values, readings });
    if (local) run.solver = local;
    else endRun(portfolio, run);
    return;
  }
  const going = advance(
    solver,
    { values, readings },
    problem,
    widthFor(portfolio, run.urgent || solver.kind === "lines"),
  );
  if (!going) endRun(portfolio, run);
  if (solver.kind === "model") afterModel(portfolio, run, solver, going);
  else if (solver.kind === "descent") afterDescent(portfolio, run, solver, going);
  else if (isAhead(run, problem) && !run.followed && (!going || isClosing(solver, problem))) {
    // A local search reaches the bottom of the basin in far fewer evaluations than this solver would.
    run.followed = true;
    polish(portfolio, solver.kind === "cma" || solver.kind === "zoom" ? learntShape(solver, problem) : null);
  }
}

const isAhead = ({ lowest, toBeat }: Run, { champion }: NormalizedProblem): boolean =>
  lowest <= champion.value && lowest < toBeat.value;

/** This says whether a run is closing in on one optimum, and with a `point` whether that is the one. */
function isClosing(solver: WideSolver, problem: NormalizedProblem, point?: Float64Array): boolean {
  const focus = focusOfRun(solver, problem);
  return (
    focus !== undefined && focus.reach < FITTED.convergence.closing && (!point || distance(focus.centre, point) < 0.05)
  );
}

function endRun({ state, problem }: Portfolio, run: Run): void {
  state.runs.splice(state.runs.indexOf(run), 1);
  const won = (run.followed || isAhead(run, problem)) && distance(problem.champion.point, run.toBeat.point) > ELSEWHERE;
  const { kind } = run.solver;
  const lost = kind === "descent" || kind === "sample" ? "descent" : kind === "model" ? kind : "other";
  credit(state.arms[run.arm], WIDE.credit[won ? "won" : lost]);
}

function credit(arm: { credit: number }, factor: number): void {
  arm.credit = Math.min(WIDE.credit.most, Math.max(WIDE.credit.least, arm.credit * factor));
}

/** This gives the local search that starts from the best of a sample. */
function afterSample(
  portfolio: Portfolio,
  run: Run,
  sample: Sample,
  { values, readings }: Results,
): WideSolver | undefined {
  const { state, problem } = portfolio;
  const { stride, shape, batch } = sample;
  const opening = run.arm === POLISH;
  let scored: Scored[] = values.map((value, row) => ({
    point: problem.row(batch.points, row),
    value,
    reading: readings[row],
  }));
  if (opening) {
    scored = [...withoutTwins(scored), ...state.known.splice(0)];
    // Constraints tie genes together, whatever the score does.
    state.separable = !problem.plan.constrained && isSeparable(values);
    if (state.separable) favour(portfolio, ["axes"], WIDE.boost.separable);
    if (isRough(values)) favourModels(portfolio);
  }
  const sorted = orderOf(scored.map(({ value }) => value)).map((k) => scored[k]);
  const [best] = sorted;
  if (problem.noisy || !best.reading || !(opening ? canModel(problem) : prefersModel(problem)))
    return descentFrom(best, stride, shape, problem);
  const { leastRadius, strides } = FITTED.model.restart;
  const samples = sorted.flatMap(({ point, reading }) => (reading ? [{ point, ...reading }] : []));
  const radius = opening ? stride : Math.max(leastRadius, strides * stride);
  return startWideModel(samples, best.value, radius, problem, widthFor(portfolio, run.urgent));
}

function descentFrom(
  { point, value }: EvaluatedPoint,
  stride: number,
  shape: Float64Array | null,
  problem: NormalizedProblem,
): WideDescent | undefined {
  const { cube, noisy } = problem;
  if (noisy || cube.reals === 0 || !isMeasurable(value)) return undefined;
  return startWideDescent({ point, value }, stride, shape, problem);
}

/** This starts a local search from the champion, which another search has found. */
export function polish(portfolio: Portfolio, shape: Float64Array | null): void {
  const { problem } = portfolio;
  const { point, value, reading, settled } = problem.champion;
  if (settled || problem.noisy) return;
  const modelled = reading && prefersModel(problem);
  const radius = FITTED.model.restart.leastRadius;
  takeOver(
    portfolio,
    modelled
      ? startWideModel([{ point, ...reading }], value, radius, problem, widthFor(portfolio, true))
      : descentFrom(problem.champion, 1e-3, shape, problem),
  );
}

/** The new solver replaces the earlier searches from the champion. Their late scores can still improve the champion. */
function takeOver(portfolio: Portfolio, solver: WideSolver | undefined): void {
  const { state } = portfolio;
  if (!solver) return;
  state.runs = state.runs.filter(({ arm }) => arm !== POLISH);
  beginRun(portfolio, POLISH, solver);
}

/**
 * A local search stays urgent while it gains fast. A search of another arm becomes urgent if it finds a better optimum.
 */
function judgeUrgency({ state, problem }: Portfolio, run: Run, value: number): void {
  const { span, leastGain, rounds, roundsPerGene, separableRounds } = WIDE.urgency;
  if (run.arm !== POLISH && isAhead(run, problem) && distance(problem.champion.point, run.toBeat.point) > ELSEWHERE) {
    credit(state.arms[run.arm], WIDE.credit.won);
    state.runs = state.runs.filter(({ arm }) => arm !== POLISH);
    Object.assign(run, { arm: POLISH, urgent: true, rounds: 0, mark: value });
  } else if (run.arm === POLISH && run.rounds % span === 0) {
    const turn = state.separable && run.id === 0 ? separableRounds : rounds + roundsPerGene * problem.dimension;
    // Where the scores have a large offset, a gain is measured against how far a model has come down.
    const fallen = run.solver.kind === "model" ? Math.abs(run.solver.first - value) : Number.POSITIVE_INFINITY;
    const scale = Math.min(Math.abs(value), fallen);
    run.urgent = run.rounds < turn && !(Math.abs(run.mark - value) <= leastGain * scale);
    run.mark = value;
  }
}

/** On exact scores, a descent takes over from a model that leads, with the shape that the model has learnt. */
function afterModel(portfolio: Portfolio, run: Run, solver: WideModel, going: boolean): void {
  const { problem } = portfolio;
  const { champion, cube } = problem;
  if (going) judgeUrgency(portfolio, run, centreOf(solver.search).value);
  if (run.lowest > champion.value || prefersModel(problem) || (going && run.rounds < WIDE.model.rounds)) return;
  const { region } = solver.search;
  if (solver.axes.length === cube.reals) champion.shape = shapeOfRegion(region);
  takeOver(portfolio, descentFrom(champion, WIDE.model.handOver * largest(reachesOf(region)), champion.shape, problem));
}

/** Where a descent is stuck at the best, CMA-ES goes on with the shape that the descent has learnt. */
function afterDescent(portfolio: Portfolio, run: Run, solver: WideDescent, going: boolean): void {
  const { state, problem, width } = portfolio;
  const { champion, findings, dimension: n } = problem;
  if (findings.resolution === 0 && run.arm === POLISH && solver.iteration === 1 && solver.roughness > 0)
    favourModels(portfolio);
  if (solver.blocked > 0) run.urgent = false;
  else if (going) judgeUrgency(portfolio, run, solver.value);
  if (going || run.lowest > champion.value || champion.settled || solver.iteration < 0.9 * n || solver.blocked > 0)
    return;
  if (state.runs.some((other) => isClosing(other.solver, problem, champion.point))) return;
  const arm = state.arms.findIndex(({ name }) => name === "localCma");
  const sigma = Math.max(1e-5, Math.min(0.01, 10 * solver.stride));
  const offspring = Math.max(usualOffspring(n), WIDE.widthShares.localCma * width);
  beginRun(portfolio, arm, cmaFrom(champion.point, sigma, offspring, champion.shape, problem)).followed = true;
  Object.assign(state.arms[arm], { credit: WIDE.credit.most, clock: earliestClock(portfolio) });
}

/**
 * On rough scores the local searches use models, and restarting those pays better, so their arms get a larger share.
 */
function favourModels(portfolio: Portfolio): void {
  portfolio.problem.findings.resolution = ROUGH_PROBE.least;
  if (canModel(portfolio.problem)) favour(portfolio, LOCAL_ARMS, WIDE.boost.rough);
}

function favour(portfolio: Portfolio, names: readonly string[], factor: number): void {
  const clock = earliestClock(portfolio);
  for (const arm of portfolio.state.arms)
    if (names.includes(arm.name)) Object.assign(arm, { clock, share: arm.share * factor });
}
