import { RunError } from "../errors.js";
import { type SearchResult, sumSearches } from "../evaluation/attribution.js";
import type { Description } from "../evaluation/call.js";
import type { IslandProgress, Tally } from "../evaluation/tracker.js";
import { explainFailure, type Failure } from "../failure.js";
import { checkGenome, type Space, shownGenes } from "../genome/genome.js";
import type { Outputs } from "../outputs.js";
import type { ArchiveState } from "../pareto/archive.js";
import { type ChampionState, MAX_TIES } from "../population/champion.js";
import { isInfeasible, scoreFloor, shownViolation } from "../population/feasibility.js";
import { FAILED, orient } from "../population/population.js";
import { criteriaOf } from "../problem/objectives.js";
import type { Outline } from "../problem/plan.js";
import { AUTO_VERSION } from "../settings/algorithm-versions.js";
import { type Break, brokenLimits } from "./breaks.js";
import { balanced, type FrontPoint, type IslandMember, joinFronts } from "./front.js";
import { type TraceRow, unpackTrace } from "./trace.js";

export const STOP_REASONS = ["generations", "stall", "target", "evaluations", "time", "stopped"] as const;
export type StopReason = (typeof STOP_REASONS)[number];

/** The winner's merit and outputs are means of `scores` scores that had no part in choosing it, so they are unbiased. */
export interface Winner {
  champion: ChampionState;
  scores: number;
  standardError: number;
}

/** A conclusion is what is learnt of the run's best once the search is over. */
export interface Conclusion extends Description {
  /** The next three fields are present if `constraints` ruled the best out, so that the search never scored it. */
  infeasibleScore?: number;
  infeasibleOutputs?: Outputs;
  brokenConstraints?: Break[];
  /** The winner takes the champion's place where the finalists of a noisy run were scored again. */
  winner?: Winner;
}

/** A solution is what one island found. */
export interface Solution extends IslandProgress, Conclusion {
  island: number;
  trace: Float64Array;
  front?: ArchiveState;
}

export interface Individual<X = number[]> {
  fitness: number;
  genes: X;
  /** The search of this name, such as "cmaes", found the genome. The field is absent with the algorithm "ga". */
  foundBy?: string;
}

export interface Best<X = number[], O = Outputs> extends Individual<X>, Description {
  /** Where the problem has `objectives`, the fitness returned this record. `fitness` is the first objective. */
  outputs?: O;
  /**
   * The field is present where the problem has constraints. If it is false, nothing feasible was found, and this genome
   * violates them least. Its `fitness` is then NaN if it could not be computed.
   */
  feasible?: boolean;
  /**
   * The violation is the sum of the genome's constraints that are above 0, or else of the distances by which it misses
   * `subjectTo`.
   */
  violation?: number;
  /** An infeasible best names the constraints and limits that it breaks. */
  breaks?: Break[];
  /**
   * With `noisy`, "auto" scores its answer again at the end. `fitness` and the numeric `outputs` are then the means of
   * `repeats` fresh scores, and this is the standard error of `fitness`.
   */
  standardError?: number;
  repeats?: number;
  /** The genome was first found on this island, in this generation. Islands count from 0 and generations from 1. */
  island: number;
  generation: number;
  /** Up to 100 other genomes with exactly this score are listed. */
  ties: X[];
}

export interface IslandResult<X = number[]> {
  /** The best is null where the island never held a valid score. */
  best: Individual<X> | null;
  /** An island that held only infeasible genomes gives its least violation. */
  violation?: number;
  generations: number;
  evaluations: number;
  failures: number;
}

export interface WorkerCost {
  node: string;
  worker: number;
  calls: number;
  busySeconds: number;
}

/** The cost is the one part of a result that may differ between repeats. */
export interface Cost {
  seconds: number;
  /** The fitness was really called on this many genomes, counting work that was dropped or done again. */
  calls: number;
  /** The list says what each worker did. It is empty for a search in the caller's own thread. */
  workers: WorkerCost[];
  /** The run ended in this mode. Like `use`, the field is there for runs on workers. */
  mode?: "islands" | "master-slave";
  /** The workers' seconds went to these uses. */
  use?: { fitness: number; search: number; waitingForMigrants: number; waitingForWork: number };
  /**
   * The run's history has every evaluation ("whole"), only the first and the slow ones ("partial"), or none ("off"). It
   * is absent where there is no stored history.
   */
  history?: "whole" | "partial" | "off";
  /** These nodes could not load the problem, or failed genomes that others scored, and were left out at some time. */
  leftOut?: { node: string; reason: string }[];
  /** The first failure is part of the cost because its file and line depend on how the problem was loaded. */
  firstFailure?: Failure;
}

/** `X` is a genome as the fitness gets it, and `O` the record that the fitness returns. */
export interface Result<X = number[], O = Outputs> extends Outline {
  format: 1;
  /**
   * Only a result of "auto" has this field, which names the version of "auto" that ended the run. A seed gives the same
   * result only within one version. A stored result of "auto" that lacks the field is of version 1.
   */
  autoVersion?: number;
  stop: StopReason;
  /** With several objectives, this is the balanced member of the front. */
  best: Best<X, O>;
  /** With several objectives, these are the best trade-offs, the best in the first objective first. It is empty if nothing was feasible. */
  front?: FrontPoint<X, O>[];
  islands: IslandResult<X>[];
  generations: number;
  epochs: number;
  /** The search asked for this many scores. */
  evaluations: number;
  /** Where `countInfeasible` is off, `constraints` ruled out this many more genomes. */
  ruledOut?: number;
  failures: number;
  /** The list says what each search spent and found, the best first. It is absent with the algorithm "ga". */
  searches?: SearchResult[];
  /** The rows are by island, then by generation. A long run's trace is thinned. */
  trace: TraceRow[];
  cost: Cost;
}

declare module "../errors.js" {
  interface RunError {
    /**
     * The result goes up to the error, and has `stop: "stopped"`. It is absent if no genome had a valid score by then.
     */
    readonly result?: Result;
  }
}

/** The result is not enumerable, so that an uncaught error does not print all of it. */
export function attachResult(error: RunError, result: Result): void {
  Object.defineProperty(error, "result", { value: result, configurable: true });
}

/**
 * Gives the island with the best individual. Of several, it gives the one that had it first, and of those the lowest.
 */
export function leaderOf<T extends Pick<Solution, "champion">>(solutions: readonly T[]): T {
  return solutions.reduce((leader, other) => {
    const [ours, theirs] = [leader.champion, other.champion];
    if (theirs.merit !== ours.merit) return theirs.merit > ours.merit ? other : leader;
    // An island that got its best as a migrant may lack the outputs.
    if (!theirs.outputs !== !ours.outputs) return theirs.outputs ? other : leader;
    return theirs.generation < ours.generation ? other : leader;
  });
}

export function firstFailureOf(tallies: readonly Tally[]): Failure | undefined {
  return tallies.find((tally) => tally.firstFailure)?.firstFailure ?? undefined;
}

/** Throws if the fitness threw on every island's whole first population. */
export function refuseFailedStart(tallies: readonly Tally[]): void {
  const failure = tallies.every((tally) => tally.firstPopulationFailed) && firstFailureOf(tallies);
  if (failure) throw new RunError(`the whole first population failed: ${explainFailure(failure)}`);
}

/** Throws if the run has no valid score to show. */
export function refuseEmpty(solutions: readonly Solution[], stop: StopReason): void {
  const tallies = solutions.map(({ tally }) => tally);
  refuseFailedStart(tallies);
  if (leaderOf(solutions).champion.merit > FAILED) return;
  const failure = firstFailureOf(tallies);
  if (failure) throw new RunError(`no genome got a valid score: ${explainFailure(failure)}`);
  throw new RunError(`the run ${stop === "time" ? "ran out of time" : "was stopped"} before any genome had a score`);
}

/** `solutions` holds every island's, in order. */
export function assembleResult(outline: Outline, solutions: readonly Solution[], stop: StopReason, cost: Cost): Result {
  refuseEmpty(solutions, stop);
  const space = checkGenome(outline.genome);
  const individual = ({ merit, genomes, foundBy }: ChampionState): Individual => ({
    fitness: orient(outline.goal, merit),
    genes: shownGenes(space, genomes[0]),
    ...(foundBy && { foundBy }),
  });
  const leader = leaderOf(solutions);
  const { winner } = leader;
  const chosen = winner?.champion ?? leader.champion;
  const tallies = solutions.map(({ tally }) => tally);
  const generations = tallies.reduce((most, tally) => Math.max(most, tally.generation), 0);
  const firstFailure = firstFailureOf(tallies);
  const front = joinFronts(solutions);
  const several = Object.keys(outline.objectives ?? {}).length > 1;
  const { ties, ...best }: Best =
    front.length > 0
      ? bestOf(balanced(front), outline, space, generations)
      : {
          ...individual(chosen),
          ...(winner && { standardError: winner.standardError, repeats: winner.scores }),
          ...(chosen.outputs && { outputs: { ...chosen.outputs } }),
          ...(outline.constrained && feasibilityOf(outline, leader)),
          island: leader.island,
          generation: chosen.generation,
          ties: winner ? [] : tiesWith(leader, solutions, space),
        };
  const searches = tallies.flatMap((tally) => tally.searches ?? []);
  return {
    format: 1,
    ...(outline.settings.algorithm === "auto" && { autoVersion: AUTO_VERSION }),
    ...outline,
    stop,
    best: {
      ...best,
      ...(leader.decoded !== undefined && { decoded: leader.decoded }),
      ...(leader.describeError !== undefined && { describeError: leader.describeError }),
      ...(leader.charts !== undefined && { charts: leader.charts }),
      ...(leader.chartsError !== undefined && { chartsError: leader.chartsError }),
      ties,
    },
    ...(several && { front: shownFront(front, best, space) }),
    islands: solutions.map(({ champion, tally }) => ({
      best: champion.merit > scoreFloor(outline) ? individual(champion) : null,
      ...(isInfeasible(outline, champion.merit) && { violation: shownViolation(champion.merit) }),
      generations: tally.generation,
      evaluations: tally.evaluations,
      failures: tally.failures,
    })),
    generations,
    epochs: Math.ceil(generations / outline.settings.migrationInterval),
    evaluations: tallies.reduce((sum, tally) => sum + tally.evaluations, 0),
    ...(outline.settings.countInfeasible === false && {
      ruledOut: tallies.reduce((sum, tally) => sum + (tally.ruledOut?.total ?? 0), 0),
    }),
    failures: tallies.reduce((sum, tally) => sum + tally.failures, 0),
    ...(searches.length > 0 && { searches: sumSearches(searches, outline) }),
    trace: solutions.flatMap(({ island, trace }) => unpackTrace(island, trace)),
    cost: { ...cost, ...(firstFailure && { firstFailure }) },
  };
}

/** An island that was lost before its first checkpoint has left only its champion. */
function shownFront(front: readonly IslandMember[], best: Omit<Best, "ties">, space: Space): FrontPoint[] {
  if (front.length === 0 && best.feasible !== false) return [{ genes: best.genes, outputs: { ...best.outputs } }];
  return front.map(({ genes, outputs }) => ({ genes: shownGenes(space, genes), outputs: { ...outputs } }));
}

function bestOf(
  { genes, costs, outputs, island, generation, foundBy }: IslandMember,
  outline: Outline,
  space: Space,
  generations: number,
): Best {
  return {
    fitness: orient(outline.goal, -costs[0]),
    genes: shownGenes(space, genes),
    ...(foundBy && { foundBy }),
    outputs: { ...outputs },
    ...(outline.constrained && { feasible: true, violation: 0 }),
    island,
    generation: Math.min(generation, Math.max(1, generations)),
    ties: [],
  };
}

function feasibilityOf(outline: Outline, solution: Solution): Partial<Best> {
  const { merit, outputs = solution.infeasibleOutputs } = solution.champion;
  if (!isInfeasible(outline, merit)) return { feasible: true, violation: 0 };
  const { objectives, limits } = criteriaOf(outline);
  return {
    fitness: solution.infeasibleScore ?? (outputs?.[objectives[0].name] as number | undefined) ?? Number.NaN,
    ...(outputs && { outputs: { ...outputs } }),
    feasible: false,
    violation: shownViolation(merit),
    breaks: [...(solution.brokenConstraints ?? []), ...brokenLimits(limits, outputs)],
  };
}

function tiesWith(leader: Solution, solutions: readonly Solution[], space: Space): number[][] {
  // Different genes can stand for the same fields.
  const seen = new Set([JSON.stringify(shownGenes(space, leader.champion.genomes[0]))]);
  const ties: number[][] = [];
  for (const { champion } of solutions) {
    if (champion.merit !== leader.champion.merit) continue;
    for (const genes of champion.genomes) {
      if (ties.length === MAX_TIES) return ties;
      const shown = shownGenes(space, genes);
      const key = JSON.stringify(shown);
      if (!seen.has(key)) ties.push(shown);
      seen.add(key);
    }
  }
  return ties;
}
