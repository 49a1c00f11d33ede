import * as z from "zod/mini";
import type { Steps } from "../../evaluation/request.js";
import type { EvaluationTracker } from "../../evaluation/tracker.js";
import { refine } from "../../local-search/refine.js";
import type { Emigrants } from "../../population/migration.js";
import { emptyPopulation, FAILED, orient, type Population } from "../../population/population.js";
import { screen } from "../../problem/constraints.js";
import type { Plan } from "../../problem/plan.js";
import type { Random } from "../../random/random.js";
import type { Events } from "../../result/trace.js";
import type { LocalSearch } from "../../settings/local-search.js";
import { islandWidth } from "../../settings/parallel.js";
import { islandSize } from "../../settings/resolve.js";
import { keepBest } from "../keep-best.js";
import { drawForLocalSearch } from "../local-start.js";
import { count, doubles } from "../state-checks.js";
import type { SavedSearch, SearchState, StateContext, Strategy, StrategyClass } from "../strategy.js";
import type { ParallelSearch, ParallelSearchClass, Source } from "./search.js";

/** With the genomes that the constraints rule out, a window may be this many times as long as its width. */
const MOST_STRETCH = 8;

/** This is a genome in the window. A suggestion has no note, since it is not the search's own. */
interface Submitted {
  genes: Float64Array;
  searcher: string | null;
  generation: number;
  own: { note: unknown } | null;
  /** The constraints rule the genome out, so it keeps no worker busy. */
  ruledOut?: boolean;
}

interface ParallelState {
  /** The oldest comes first, and has the island's next id. */
  window: Submitted[];
  /** This many of the suggestions have been dealt with. */
  suggested: number;
  search: SearchState;
}

/**
 * This runs a search that does not wait. A generation is an island's worth of results, and the window stays full across
 * its end.
 */
class ParallelStrategy implements Strategy {
  population: Population;
  private next: Population;
  private written = 0;
  private readonly search: ParallelSearch;
  private readonly width: number;
  /** This list has the same order as the tracker's window. */
  private readonly window: Submitted[] = [];
  /** This many genomes in the window need a worker. */
  private working = 0;
  private suggested: number;

  constructor(
    Search: ParallelSearchClass,
    private readonly plan: Plan,
    private readonly tracker: EvaluationTracker,
    private readonly random: Random,
    saved?: SavedSearch,
  ) {
    const { space, settings } = plan;
    const state = saved?.search as ParallelState | undefined;
    this.population = saved?.population ?? emptyPopulation(islandSize(settings), space.length);
    this.next = emptyPopulation(islandSize(settings), space.length);
    this.width = islandWidth(settings, tracker.island);
    this.search = new Search({ plan, tracker, random, width: this.width }, state?.search);
    this.suggested = state?.suggested ?? (saved ? settings.suggestions.length : 0);
    if (!saved) this.population.merits.fill(FAILED);
    else if (!state) this.admitAll(saved.population, "earlier search");
    for (const submitted of state?.window ?? []) this.submit(submitted);
  }

  *evolve(events: Events): Steps {
    const { tracker, next } = this;
    const { localSearch } = this.plan.settings;
    const end = tracker.asked + next.merits.length;
    copyPopulation(this.population, next);
    this.written = 0;
    yield* this.fillWindow();
    if (!tracker.canCollect) yield* tracker.giveWay();
    while (tracker.asked < end && tracker.canCollect) {
      yield* this.takeOldest();
      yield* this.fillWindow();
    }
    if (localSearch && this.random.uniform() < localSearch.probability) yield* this.searchLocally(localSearch, events);
    this.completeGeneration();
    this.next = this.population;
    this.population = next;
  }

  immigrate(arrivals: readonly Emigrants[]): void {
    for (const migrants of arrivals) this.admitAll(migrants, "migrant");
  }

  save(): ParallelState {
    return { window: this.window, suggested: this.suggested, search: this.search.save() };
  }

  private *fillWindow(): Steps {
    const { search, tracker } = this;
    for (;;) {
      while (search.work?.()) yield* tracker.giveWay();
      const proposal = this.hasRoom ? (this.nextSuggestion() ?? this.nextProposal()) : undefined;
      if (!proposal) return;
      this.submit(proposal);
    }
  }

  /**
   * If the constraints rule out every genome in the window, their results come at once, so the window is not stretched.
   */
  private get hasRoom(): boolean {
    const { working, width } = this;
    return working < width && this.window.length < (working > 0 ? MOST_STRETCH * width : width);
  }

  private nextProposal(): Submitted | undefined {
    const proposal = this.search.propose();
    if (!proposal) return undefined;
    const { genes, searcher = null, note } = proposal;
    return { genes, searcher, generation: this.tracker.tally.generation + 1, own: { note } };
  }

  /** A suggestion whose score is known goes straight to the search. */
  private nextSuggestion(): Submitted | undefined {
    const { goal, settings } = this.plan;
    const searcher = this.named("sampling");
    const generation = this.tracker.tally.generation + 1;
    while (this.suggested < settings.suggestions.length) {
      const suggestion = settings.suggestions[this.suggested++];
      const genes = Float64Array.from("genes" in suggestion ? suggestion.genes : suggestion);
      if (!("genes" in suggestion) || suggestion.fitness === undefined)
        return { genes, searcher: searcher ?? null, generation, own: null };
      const merit = orient(goal, suggestion.fitness);
      this.tracker.champion.consider(genes, 0, merit, generation, searcher);
      this.remember(genes, merit);
      this.search.admit(genes, merit, "suggestion");
    }
    return undefined;
  }

  private submit(submitted: Submitted): void {
    submitted.ruledOut ??= screen(this.plan, submitted.genes) !== undefined;
    this.working += +!submitted.ruledOut;
    this.window.push(submitted);
    this.tracker.submit(submitted.genes, submitted.searcher ?? undefined, submitted.generation);
  }

  private *takeOldest(): Steps {
    const evaluation = yield* this.tracker.collect();
    const { genes, searcher, own, ruledOut } = this.window.shift() as Submitted;
    this.working -= +!ruledOut;
    this.remember(genes, evaluation.merit);
    if (!own) this.search.admit(genes, evaluation.merit, "suggestion", evaluation.outputs);
    else this.search.take({ genes, searcher: searcher ?? undefined, note: own.note }, evaluation);
  }

  private remember(genes: Float64Array, merit: number): void {
    const { next } = this;
    const row = this.written++ % next.merits.length;
    next.genes.set(genes, row * genes.length);
    next.merits[row] = merit;
  }

  private completeGeneration(): void {
    const { population } = this.search;
    if (population) copyPopulation(population, this.next);
    else keepBest(this.next, this.tracker.champion, this.plan.settings.noisy);
  }

  /** A local search takes the island's next ids for itself, so it begins once the window is empty. */
  private *searchLocally(localSearch: LocalSearch, events: Events): Steps {
    const { plan, tracker, next } = this;
    const { length } = plan.space;
    while (tracker.canCollect) yield* this.takeOldest();
    this.completeGeneration();
    if (tracker.left > 0 && next.merits.some((merit) => merit > FAILED)) {
      const row =
        plan.settings.algorithm === "ga"
          ? drawForLocalSearch(next.merits, localSearch.pressure, this.random)
          : next.merits.reduce((top, merit, i) => (merit > next.merits[top] ? i : top), 0);
      const before = next.merits[row];
      events.localSearches++;
      tracker.searcher = this.named(localSearch.method);
      yield* refine(plan, tracker, localSearch, next, row, events);
      if (next.merits[row] > before)
        this.search.admit(next.genes.slice(row * length, (row + 1) * length), next.merits[row], "local search");
    }
    yield* this.fillWindow();
  }

  private admitAll({ genes, merits, records }: Emigrants, source: Source): void {
    const { length } = this.plan.space;
    for (const [row, merit] of merits.entries())
      if (merit > FAILED)
        this.search.admit(genes.slice(row * length, (row + 1) * length), merit, source, records?.[row]);
  }

  /** The paper's GA is a single search, and names none. */
  private named(searcher: string): string | undefined {
    return this.plan.settings.algorithm === "ga" ? undefined : searcher;
  }
}

function copyPopulation(from: Population, to: Population): void {
  to.genes.set(from.genes);
  to.merits.set(from.merits);
}

/** This gives the strategy that runs a search with `parallel`. */
export function parallelStrategy<Note>(Search: ParallelSearchClass<Note>): StrategyClass {
  const schema = (context: StateContext): z.ZodMiniType => {
    const { state, note } = Search.schemas(context);
    const submitted = z.object({
      genes: doubles(context.space.length),
      searcher: z.nullable(z.string()),
      generation: count,
      own: z.nullable(z.object({ note })),
      ruledOut: z.boolean(),
    });
    return z.object({ window: z.array(submitted), suggested: count, search: state });
  };
  return class extends ParallelStrategy {
    static readonly stateFormat = { upgrades: {}, schema };
    constructor(plan: Plan, tracker: EvaluationTracker, random: Random, saved?: SavedSearch) {
      super(Search, plan, tracker, random, saved);
    }
  };
}
