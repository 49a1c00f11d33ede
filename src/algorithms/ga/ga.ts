import type { Steps } from "../../evaluation/request.js";
import type { EvaluationTracker } from "../../evaluation/tracker.js";
import { randomGenome } from "../../genome/genome.js";
import { refine } from "../../local-search/refine.js";
import type { Scope } from "../../operators/scope.js";
import { settleMigrants } from "../../population/migration.js";
import {
  copyIndividual,
  emptyPopulation,
  FAILED,
  orient,
  type Population,
  UNSCORED,
} from "../../population/population.js";
import type { Plan } from "../../problem/plan.js";
import type { Random } from "../../random/random.js";
import type { Events } from "../../result/trace.js";
import type { LocalSearch } from "../../settings/local-search.js";
import { islandSize } from "../../settings/resolve.js";
import { drawForLocalSearch } from "../local-start.js";
import type { SavedSearch, Strategy } from "../strategy.js";
import { Breeder, placeInRun } from "./breeder.js";

/** This is the paper's genetic algorithm on one population, with its local search. */
export class GeneticStrategy implements Strategy {
  /** The population is the last whole generation. */
  population: Population;
  private children: Population;
  private readonly breeder: Breeder;
  private readonly scope: Scope;
  private readonly unscored: Int32Array;

  constructor(
    private readonly plan: Plan,
    private readonly tracker: EvaluationTracker,
    random: Random,
    saved?: SavedSearch,
  ) {
    const { space, settings } = plan;
    const size = islandSize(settings);
    this.population = saved?.population ?? emptyPopulation(size, space.length);
    this.children = emptyPopulation(size, space.length);
    this.breeder = new Breeder(plan);
    this.scope = { space, random, generation: 0, progress: 0 };
    this.unscored = new Int32Array(size);
  }

  *evolve(events: Events): Steps {
    const { tracker, children } = this;
    const { localSearch } = this.plan.settings;
    if (tracker.tally.generation === 0) this.populate();
    else this.breed();
    // An empty batch is asked for too, so that the driver gets a turn in every generation.
    yield* tracker.evaluate(children, this.unscored, this.findUnscored(), this.breeder.copies);
    if (localSearch && this.scope.random.uniform() < localSearch.probability) {
      // Another algorithm's first generation is made here too, and it names its searches.
      tracker.searcher &&= localSearch.method;
      yield* this.searchLocally(localSearch, events);
    }
    this.children = this.population;
    this.population = children;
  }

  immigrate(arrivals: readonly Population[]): void {
    const { ranking } = this.breeder;
    const elites = ranking.rows.subarray(0, ranking.bestDistinct(this.population, this.plan.settings.elitism));
    settleMigrants(this.population, arrivals, elites, this.scope.random, this.plan.space.length);
  }

  private populate(): void {
    const { space, goal, settings } = this.plan;
    const { genes, merits } = this.children;
    settings.suggestions.forEach((suggestion, row) => {
      const known = "genes" in suggestion;
      genes.set(known ? suggestion.genes : suggestion, row * space.length);
      if (known && suggestion.fitness !== undefined) merits[row] = orient(goal, suggestion.fitness);
      this.tracker.champion.consider(genes, row * space.length, merits[row], 1, this.tracker.searcher && "sampling");
    });
    for (let row = settings.suggestions.length; row < merits.length; row++) {
      randomGenome(space, this.scope.random, genes, row * space.length);
    }
  }

  private breed(): void {
    const { noisy } = this.plan.settings;
    placeInRun(this.scope, this.plan, this.tracker);
    // The champion has compared every individual of its merit, though genomes with synonyms only in their plain form.
    const soleMerit = this.plan.space.synonyms ? undefined : this.tracker.champion.soleMerit;
    this.breeder.breed(this.population, this.children, this.scope, soleMerit);
    if (noisy) this.children.merits.fill(UNSCORED);
  }

  /**
   * This lists the children to score, and says how many. One that the budget cannot pay for gives way to its parent.
   */
  private findUnscored(): number {
    const { children, unscored, tracker } = this;
    const { merits } = children;
    let wanted = 0;
    for (let row = 0; row < merits.length; row++) if (Number.isNaN(merits[row])) unscored[wanted++] = row;
    const count = Math.min(wanted, tracker.left) | 0;
    for (let i = count; i < wanted; i++) {
      const row = unscored[i];
      if (tracker.tally.generation === 0) merits[row] = FAILED;
      else copyIndividual(this.population, this.breeder.chosen[row], children, row, this.plan.space.length);
    }
    return count;
  }

  /** This improves one child in its place, and favours the better ones. */
  private *searchLocally(localSearch: LocalSearch, events: Events): Steps {
    const { merits } = this.children;
    if (this.tracker.left === 0 || merits.every((merit) => merit === FAILED)) return;
    const row = drawForLocalSearch(merits, localSearch.pressure, this.scope.random);
    events.localSearches++;
    yield* refine(this.plan, this.tracker, localSearch, this.children, row, events);
  }
}
