// This file holds the state of the arms and their runs. A run is one solver, with the scores of its current batch.
import type { EvaluatedPoint, NormalizedProblem, ProblemState, Reading } from "../normalized-problem.js";
import { sharesFor } from "./arms.js";
import { WIDE, type WideArm } from "./fitted.js";
import type { Results, WideSolver } from "./solver.js";

export interface Arm {
  /** The opening and the local searches from the best belong to "polish", which begins no runs by itself. */
  name: WideArm | "polish";
  /**
   * The arm's claim on the evaluations is its fixed `share` times its `credit`, which rises and falls with its success.
   */
  share: number;
  credit: number;
  /** This adds up its evaluations, each divided by its claim at the time. The arm that is furthest behind is next. */
  clock: number;
  restarts: number;
}

/** "polish" is the first of the arms. */
export const POLISH = 0;

/** A run holds the results that have come back so far for its current batch. */
export interface Run extends Results {
  id: number;
  arm: number;
  solver: WideSolver;
  /** The run has handed out this many of the points that its solver wants. */
  proposed: number;
  /** An urgent run goes before every arm. */
  urgent: boolean;
  /** The run has ended this many batches, and had the value `mark` at the last check of its progress. */
  rounds: number;
  mark: number;
  /** This is the lowest value that the run has seen. */
  lowest: number;
  /** This was the island's best when the run began. */
  toBeat: EvaluatedPoint;
  /** A local search from the best has been started to finish the run's work. */
  followed: boolean;
}

export interface Scored extends EvaluatedPoint {
  reading: Reading | null;
}

export interface WideState extends Pick<ProblemState, "champion" | "findings"> {
  arms: Arm[];
  runs: Run[];
  /** This many runs have begun. */
  begun: number;
  /** This many proposals have not come back. */
  out: number;
  /** This is null until the opening's design has been scored. */
  separable: boolean | null;
  /** These suggestions and migrants came before the opening was scored, and are added to its points. */
  known: Scored[];
}

export interface Portfolio {
  state: WideState;
  problem: NormalizedProblem;
  /** The island keeps this many evaluations in flight. */
  width: number;
}

export function freshState(problem: NormalizedProblem): WideState {
  const { champion, findings, dimension } = problem;
  const shares = [{ name: "polish" as const, share: WIDE.polishShare, delay: 0 }, ...sharesFor(problem)];
  const arms = shares.map(({ name, share, delay }) => ({
    name,
    share,
    credit: 1,
    clock: delay * dimension,
    restarts: 0,
  }));
  return { champion, findings, arms, runs: [], begun: 0, out: 0, separable: null, known: [] };
}

export function beginRun({ state }: Portfolio, arm: number, solver: WideSolver): Run {
  const { point, value } = state.champion;
  const run: Run = {
    ...{ id: state.begun++, arm, solver, proposed: 0, values: [], readings: [], urgent: arm === POLISH, rounds: 0 },
    ...{ mark: Number.POSITIVE_INFINITY, lowest: Number.POSITIVE_INFINITY, toBeat: { point, value }, followed: false },
  };
  state.runs.push(run);
  return run;
}

/** An urgent run may take all of a narrow window and most of a wide one. Other local searches take what they need. */
export function widthFor({ problem, width }: Portfolio, urgent: boolean): number {
  const { whole, share } = WIDE.urgentWidth;
  const needed = problem.dimension + 1;
  return Math.min(width, urgent ? Math.max(needed, whole, Math.ceil(share * width)) : needed);
}
