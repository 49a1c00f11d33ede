import * as z from "zod/mini";
import { firstRows } from "../../evaluation/batch.js";
import type { Evaluation } from "../../evaluation/evaluation.js";
import type { Steps } from "../../evaluation/request.js";
import type { EvaluationTracker } from "../../evaluation/tracker.js";
import { randomGenome } from "../../genome/genome.js";
import { refine } from "../../local-search/refine.js";
import { emptyPopulation, FAILED, orient, type Population } from "../../population/population.js";
import type { Plan } from "../../problem/plan.js";
import type { Random } from "../../random/random.js";
import type { Events } from "../../result/trace.js";
import { islandSize } from "../../settings/resolve.js";
import { keepBest } from "../keep-best.js";
import type { Proposal } from "../parallel/search.js";
import { RealStrategy } from "../real/strategy.js";
import type { SavedSearch, SearchState, StateContext, Strategy } from "../strategy.js";
import { MixedSearch, type MixedState } from "./search.js";
import { opensMixed } from "./suits.js";

type State = { opening: MixedState } | { portfolio: SearchState };

/** A population of the usual size gets one genome at a time. Users raise it to feed many evaluators. */
const batchSize = (size: number): number => Math.max(1, Math.ceil((size - 50) / 4));

/** This is "auto" on a genome with choices, integers or steps. It opens with the mixed search, and then runs the portfolio. */
export class MixedStrategy implements Strategy {
  static readonly stateFormat = {
    schema: (context: StateContext) =>
      z.union([
        z.object({ opening: MixedSearch.schemas(context).state }),
        z.object({ portfolio: RealStrategy.stateFormat.schema(context) }),
      ]),
  };
  population: Population;
  private stage: MixedSearch | RealStrategy;
  private written = 0;

  constructor(
    private readonly plan: Plan,
    private readonly tracker: EvaluationTracker,
    private readonly random: Random,
    saved?: SavedSearch,
  ) {
    const size = islandSize(plan.settings);
    const width = batchSize(size);
    const state = saved?.search as Partial<{ opening: MixedState; portfolio: SearchState }> | undefined;
    if (saved ? state?.opening : opensMixed(plan, width)) {
      this.stage = new MixedSearch({ plan, tracker, random, width }, state?.opening);
      this.population = saved?.population ?? emptyPopulation(size, plan.space.length);
    } else {
      this.stage = new RealStrategy(plan, tracker, random, saved && { ...saved, search: state?.portfolio });
      this.population = this.stage.population;
    }
  }

  *evolve(events: Events): Steps {
    if (this.stage instanceof MixedSearch) {
      if (yield* this.open(this.stage, events)) return;
      const population = this.bestOf(this.stage);
      this.stage = new RealStrategy(this.plan, this.tracker, this.random, { population });
    }
    yield* this.stage.evolve(events);
    this.population = this.stage.population;
  }

  immigrate(arrivals: readonly Population[]): void {
    const { stage } = this;
    const { length } = this.plan.space;
    if (stage instanceof RealStrategy) stage.immigrate(arrivals);
    else
      for (const { genes, merits } of arrivals)
        for (const [row, merit] of merits.entries()) stage.admit(genes.slice(row * length, (row + 1) * length), merit);
  }

  save(): State {
    const { stage } = this;
    return stage instanceof MixedSearch ? { opening: stage.save() } : { portfolio: stage.save() };
  }

  /** This makes a generation of the opening, and gives false if the search had nothing left for it. */
  private *open(search: MixedSearch, events: Events): Steps<boolean> {
    const { tracker, plan } = this;
    const next = { genes: this.population.genes.slice(), merits: this.population.merits.slice() };
    const size = next.merits.length;
    this.written = 0;
    if (tracker.tally.generation === 0) yield* this.begin(search, next);
    while (this.written < size && tracker.left > 0) {
      const proposals: Proposal<null>[] = [];
      while (proposals.length < Math.min(batchSize(size), size - this.written, tracker.left)) {
        const proposal = search.propose();
        if (!proposal) break;
        proposals.push(proposal);
        // A proposal takes about a millisecond, so a long batch lets the thread do its other work.
        if (proposals.length % 8 === 0) yield* tracker.giveWay();
      }
      if (proposals.length === 0) break;
      const evaluations = yield* this.score(proposals, next);
      for (const [i, proposal] of proposals.entries()) search.take(proposal, evaluations[i]);
    }
    if (this.written === 0 && tracker.left > 0) return false;
    yield* tracker.giveWay();
    keepBest(next, tracker.champion, plan.settings.noisy);
    yield* this.searchLocally(search, next, events);
    this.population = next;
    return true;
  }

  /** The suggestions come first. Rows that the first generation does not reach count as failed. */
  private *begin(search: MixedSearch, next: Population): Steps {
    const { tracker } = this;
    const { space, goal, settings } = this.plan;
    next.merits.fill(FAILED);
    for (const row of next.merits.keys()) randomGenome(space, this.random, next.genes, row * space.length);
    const unscored: Proposal<null>[] = [];
    for (const suggestion of settings.suggestions) {
      const genes = Float64Array.from("genes" in suggestion ? suggestion.genes : suggestion);
      if ("genes" in suggestion && suggestion.fitness !== undefined) {
        const merit = orient(goal, suggestion.fitness);
        tracker.champion.consider(genes, 0, merit, 1, "sampling");
        search.admit(genes, merit);
        this.remember(next, genes, merit);
      } else if (unscored.length < tracker.left) unscored.push({ genes, searcher: "sampling", note: null });
    }
    if (unscored.length === 0) return;
    const evaluations = yield* this.score(unscored, next);
    for (const [i, { genes }] of unscored.entries()) search.learn(genes, evaluations[i]);
  }

  private *score(proposals: readonly Proposal<null>[], next: Population): Steps<Evaluation[]> {
    const { tracker } = this;
    const { length } = this.plan.space;
    const batch = emptyPopulation(proposals.length, length);
    for (const [row, { genes }] of proposals.entries()) batch.genes.set(genes, row * length);
    tracker.searcher = proposals.map(({ searcher = "sampling" }) => searcher);
    yield* tracker.evaluate(batch, firstRows(proposals.length), proposals.length);
    return proposals.map(({ genes }, row) => {
      this.remember(next, genes, batch.merits[row]);
      return tracker.lastBatch?.evaluation(row) as Evaluation;
    });
  }

  private remember(next: Population, genes: Float64Array, merit: number): void {
    next.genes.set(genes, this.written * genes.length);
    next.merits[this.written++] = merit;
  }

  private *searchLocally(search: MixedSearch, next: Population, events: Events): Steps {
    const { plan, tracker } = this;
    const { localSearch } = plan.settings;
    if (!localSearch || this.random.uniform() >= localSearch.probability || tracker.left <= 0) return;
    const row = next.merits.indexOf(Math.max(...next.merits));
    events.localSearches++;
    tracker.searcher = localSearch.method;
    yield* refine(plan, tracker, localSearch, next, row, events);
    search.admit(next.genes.slice(row * plan.space.length, (row + 1) * plan.space.length), next.merits[row]);
  }

  /** The portfolio starts from the best samples, each more than once if there are few. */
  private bestOf({ samples }: MixedSearch): Population {
    const { length } = this.plan.space;
    const population = emptyPopulation(this.population.merits.length, length);
    for (const row of population.merits.keys()) {
      const { genes, merit } = samples[row % samples.length];
      population.genes.set(genes, row * length);
      population.merits[row] = merit;
    }
    return population;
  }
}
