import { firstRows } from "../../evaluation/batch.js";
import type { Evaluation } from "../../evaluation/evaluation.js";
import type { Steps } from "../../evaluation/request.js";
import type { EvaluationTracker } from "../../evaluation/tracker.js";
import type { Emigrants } from "../../population/migration.js";
import { emptyPopulation, type Population } from "../../population/population.js";
import type { Plan } from "../../problem/plan.js";
import type { Random } from "../../random/random.js";
import { islandSize } from "../../settings/resolve.js";
import type { Proposal } from "../parallel/search.js";
import type { SavedSearch, SearchState, StateContext, Strategy, StrategyClass } from "../strategy.js";
import type { ParetoSearch, ParetoSearchClass } from "./search.js";

/** Runs a search with several objectives in rounds, each of which is one batch. A generation is an island's worth of results. */
class RoundStrategy<Note> implements Strategy {
  population: Population;
  private readonly search: ParetoSearch<Note>;
  private readonly batch: Population;
  private readonly rows: Int32Array;

  constructor(
    Search: ParetoSearchClass<Note>,
    private readonly plan: Plan,
    private readonly tracker: EvaluationTracker,
    random: Random,
    saved?: SavedSearch,
  ) {
    const size = islandSize(plan.settings);
    this.search = new Search({ plan, tracker, random, width: 0 }, saved?.search);
    this.population = saved?.population ?? this.search.population;
    this.batch = emptyPopulation(size, plan.space.length);
    this.rows = firstRows(size);
  }

  *evolve(): Steps {
    const { search, tracker } = this;
    let left = this.rows.length;
    if (tracker.tally.generation === 0) left -= yield* this.scoreSuggestions();
    while (left > 0 && tracker.left > 0) {
      const proposals: Proposal<Note>[] = [];
      const wanted = Math.min(search.roundSize, left);
      while (proposals.length < wanted) {
        const proposal = search.propose();
        if (!proposal) break;
        proposals.push(proposal);
      }
      const evaluations = yield* this.score(proposals);
      for (let i = 0; i < evaluations.length; i++) search.take(proposals[i], evaluations[i]);
      left -= proposals.length;
    }
    this.population = search.population;
  }

  immigrate(arrivals: readonly Emigrants[]): void {
    const { length } = this.plan.space;
    for (const { genes, merits, records } of arrivals) {
      for (const [row, merit] of merits.entries())
        this.search.admit(genes.slice(row * length, (row + 1) * length), merit, "migrant", records?.[row]);
    }
  }

  save(): SearchState {
    return this.search.save();
  }

  /** Says how many they are. */
  private *scoreSuggestions(): Steps<number> {
    const { algorithm, suggestions } = this.plan.settings;
    const proposals = suggestions.map((suggestion) => ({
      genes: Float64Array.from("genes" in suggestion ? suggestion.genes : suggestion),
      searcher: algorithm === "auto" ? "sampling" : undefined,
    }));
    const evaluations = yield* this.score(proposals);
    for (const [i, { merit, outputs }] of evaluations.entries())
      this.search.admit(proposals[i].genes, merit, "suggestion", outputs);
    return proposals.length;
  }

  /** Scores as many of the proposals as the budget allows. */
  private *score(proposals: readonly Omit<Proposal<Note>, "note">[]): Steps<Evaluation[]> {
    const { tracker, batch } = this;
    const count = Math.min(proposals.length, tracker.left);
    for (let i = 0; i < count; i++) batch.genes.set(proposals[i].genes, i * this.plan.space.length);
    tracker.searcher = proposals[0]?.searcher && proposals.map(({ searcher }) => searcher as string);
    yield* tracker.evaluate(batch, this.rows, count);
    const evaluations: Evaluation[] = [];
    for (let i = 0; i < count; i++) evaluations.push(tracker.lastBatch?.evaluation(i) as Evaluation);
    return evaluations;
  }
}

/** Gives the strategy that runs a search without `parallel`. */
export function inRounds<Note>(Search: ParetoSearchClass<Note>): StrategyClass {
  return class extends RoundStrategy<Note> {
    static readonly stateFormat = { upgrades: {}, schema: (context: StateContext) => Search.schemas(context).state };
    constructor(plan: Plan, tracker: EvaluationTracker, random: Random, saved?: SavedSearch) {
      super(Search, plan, tracker, random, saved);
    }
  };
}
