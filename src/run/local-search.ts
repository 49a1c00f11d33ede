import { RunError } from "../errors.js";
import type { Steps } from "../evaluation/request.js";
import { EvaluationTracker } from "../evaluation/tracker.js";
import { explainFailure } from "../failure.js";
import { checkGenes, type GenesOf, type Genome, shownGenes } from "../genome/genome.js";
import { refine } from "../local-search/refine.js";
import type { Outputs } from "../outputs.js";
import { isInfeasible, shownViolation } from "../population/feasibility.js";
import { emptyPopulation, FAILED, orient } from "../population/population.js";
import { planRun } from "../problem/plan.js";
import type { AnyScore, OutputsOf, Problem, Score } from "../problem/problem.js";
import { noEvents } from "../result/trace.js";
import type { LocalSearch } from "../settings/local-search.js";
import { checkSignal, refuseUnknownFields, wholeNumber } from "../validation/checks.js";
import { Driver } from "./driver.js";

export interface LocalSearchOptions extends Partial<Pick<LocalSearch, "method" | "maxIterations">> {
  maxEvaluations?: number;
  /** The seed decides the fitness's `context.random()`. It is 0 unless given. */
  seed?: number;
  /** The signal ends the search with the best so far. */
  signal?: AbortSignal;
}

export interface LocalSearchResult<X = number[], O = Outputs> {
  fitness: number;
  genes: X;
  /** Outputs are present where the problem has `objectives`. */
  outputs?: O;
  evaluations: number;
}

/** Runs one local search from `start`, with no GA around it. The problem's own settings play no part. */
export async function localSearch<const G extends Genome, S extends AnyScore<S> = Score | Outputs>(
  problem: Problem<G, S>,
  start: Readonly<GenesOf<G>>,
  options: LocalSearchOptions = {},
): Promise<LocalSearchResult<GenesOf<G>, OutputsOf<S>>> {
  refuseUnknownFields("options", { ...options }, ["method", "maxIterations", "maxEvaluations", "seed", "signal"]);
  const { method, maxIterations, maxEvaluations, seed = 0, signal } = options;
  checkSignal(signal);
  const plan = planRun({ ...problem, settings: { seed, population: 2, localSearch: { method, maxIterations } } }, {});
  const { space, goal, settings } = plan;
  const budget =
    maxEvaluations === undefined ? Number.POSITIVE_INFINITY : wholeNumber("maxEvaluations", maxEvaluations, 1, 1e15);
  const tracker = new EvaluationTracker(0, space.length, budget, undefined, space);
  const individual = emptyPopulation(1, space.length);
  individual.genes.set(checkGenes("start", start, space));

  function* search(): Steps {
    yield* tracker.scoreAll(individual);
    yield* refine(plan, tracker, settings.localSearch as LocalSearch, individual, 0, noEvents());
  }

  await new Driver(plan, 1).drive(search(), { signal, deadline: Number.POSITIVE_INFINITY });
  const { tally, champion } = tracker.progress();
  if (champion.merit === FAILED) {
    const why = tally.firstFailure ? explainFailure(tally.firstFailure) : "the search was stopped first";
    throw new RunError(`the start has no valid score: ${why}`);
  }
  if (isInfeasible(plan, champion.merit)) {
    throw new RunError(
      `no feasible genome was found from the start; the least violation is ${shownViolation(champion.merit)}`,
    );
  }
  return {
    fitness: orient(goal, champion.merit),
    genes: shownGenes(space, champion.genomes[0]) as GenesOf<G>,
    ...(champion.outputs && { outputs: champion.outputs as OutputsOf<S> }),
    evaluations: tally.evaluations,
  };
}
