// These rules say which run gets the next place in the window.
import { distance } from "../cube.js";
import { FITTED } from "../fitted.js";
import { ARMS, GLOBAL_ARMS, LOCAL_ARMS } from "./arms.js";
import { WIDE, type WideArm } from "./fitted.js";
import { beginRun, POLISH, type Portfolio, type Run } from "./runs.js";
import { batchSize, focusOfRun, pointsWanted } from "./solver.js";

/**
 * This picks the run that makes the next proposal, given that `out` are in flight. It gives undefined to leave the
 * place free.
 */
export function nextRun(portfolio: Portfolio, out: number): Run | undefined {
  const { state, problem, width } = portfolio;
  const { arms, runs } = state;
  const rank = ({ arm, urgent }: Run): number => (urgent ? Number.NEGATIVE_INFINITY : arms[arm].clock);
  let first: Run | undefined;
  let ready: Run | undefined;
  let started: Run | undefined;
  for (const run of runs) {
    if (!first || rank(run) < rank(first)) first = run;
    if (run.proposed === pointsWanted(run.solver, problem.dimension)) continue;
    if (run.proposed > 0) started ??= run;
    if (!ready || rank(run) < rank(ready)) ready = run;
  }
  if (ready?.urgent) return ready;
  if (first && holdsPlaces(first, portfolio) && out + first.values.length >= width) return undefined;
  return started ?? dueRun(portfolio, ready);
}

/**
 * The run that is first in line keeps the places that its results free until its batch is complete. Otherwise its next
 * batch would queue behind the proposals that took them, and each of its iterations would last up to twice as long.
 */
function holdsPlaces({ solver, proposed, urgent }: Run, { problem, width }: Portfolio): boolean {
  if (proposed < pointsWanted(solver, problem.dimension)) return false;
  const { small, share, constrainedShare } = WIDE.hold;
  // The genomes that `constraints` rules out take no place in the window.
  return (
    urgent ||
    proposed <= Math.max((problem.plan.problem.constraints ? constrainedShare : share) * width, Math.min(width, small))
  );
}

/**
 * This picks between the `ready` run and a new one, by whose arm is furthest behind its share. If every run is waiting
 * for scores, it always begins a new one.
 */
function dueRun(portfolio: Portfolio, ready: Run | undefined): Run {
  const { state, problem, width } = portfolio;
  const { arms, runs, separable } = state;
  let [idle, next] = [-1, -1];
  for (let k = POLISH + 1; k < arms.length; k++) {
    const { name, clock } = arms[k];
    if (separable === null && !GLOBAL_ARMS.includes(name as WideArm)) continue;
    if (next < 0 || clock < arms[next].clock) next = k;
    if (idle >= 0 && arms[idle].clock <= clock) continue;
    const most = LOCAL_ARMS.includes(name as WideArm) ? width / (problem.dimension + 1) : 1;
    const going = runs.filter(({ arm }) => arm === k).length;
    if (going === 0 || (going + 1 <= most && ready?.arm !== k)) idle = k;
  }
  if (ready && (idle < 0 || arms[ready.arm].clock <= arms[idle].clock)) return ready;
  const k = idle < 0 ? next : idle;
  const restarts = arms[k].restarts++;
  return beginRun(
    portfolio,
    k,
    ARMS[arms[k].name as WideArm]({ problem, width, restarts, separable: separable === true }),
  );
}

/** This gives the clock of the arm that is furthest behind, among those that begin runs. */
export const earliestClock = ({ state }: Portfolio): number =>
  Math.min(...state.arms.slice(POLISH + 1).map(({ clock }) => clock));

/** This advances an arm's clock for its run's batch, and by less if the run holds the champion or converges on it. */
export function charge(portfolio: Portfolio, { arm, solver, lowest, urgent }: Run): void {
  const { state, problem } = portfolio;
  const { champion } = problem;
  const owner = state.arms[arm];
  if (urgent) {
    owner.clock = earliestClock(portfolio);
    return;
  }
  const { homing, within } = FITTED.convergence;
  const focus = owner.name === "localCma" || champion.settled ? undefined : focusOfRun(solver, problem);
  const closes = focus && focus.reach < homing && distance(focus.centre, champion.point) < within * focus.reach;
  const boost = closes ? WIDE.boost.homing : lowest <= champion.value ? WIDE.boost.leading : 1;
  owner.clock += batchSize(solver, problem.dimension) / (owner.share * owner.credit * boost);
}
