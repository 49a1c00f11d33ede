import type { Steps } from "../../evaluation/request.js";
import type { EvaluationTracker } from "../../evaluation/tracker.js";
import { refine } from "../../local-search/refine.js";
import { emptyPopulation, type Population } from "../../population/population.js";
import type { Plan } from "../../problem/plan.js";
import type { Random } from "../../random/random.js";
import type { Events } from "../../result/trace.js";
import { islandSize } from "../../settings/resolve.js";
import { storeScore } from "../duplicates.js";
import { keepBest } from "../keep-best.js";
import type { SavedSearch, Strategy } from "../strategy.js";
import { scoreFirstPopulation } from "./first-population.js";
import type { Sample } from "./model/samples.js";
import { NormalizedProblem } from "./normalized-problem.js";
import { freshPortfolio, Portfolio } from "./portfolio/portfolio.js";
import { REAL_STATE, type RealState } from "./state.js";

/**
 * This runs "auto", "de" and "cmaes" on real genes. A generation is as many whole iterations as it takes to score an
 * island's worth of genomes. Its population is the last of those genomes, together with the champion.
 */
export class RealStrategy implements Strategy {
  static readonly stateFormat = REAL_STATE;
  population: Population;
  private next: Population;
  private readonly problem: NormalizedProblem;
  private portfolio: Portfolio | undefined = undefined;

  constructor(
    private readonly plan: Plan,
    private readonly tracker: EvaluationTracker,
    private readonly random: Random,
    saved?: SavedSearch,
  ) {
    const { space, settings } = plan;
    const size = islandSize(settings);
    const state = saved?.search as RealState | undefined;
    this.population = saved?.population ?? emptyPopulation(size, space.length);
    this.next = emptyPopulation(size, space.length);
    this.problem = new NormalizedProblem(plan, tracker, random, state);
    if (state?.portfolio) this.portfolio = new Portfolio(state.portfolio, this.problem, size);
    else if (saved && !state) this.startAnew();
  }

  *evolve(events: Events): Steps {
    const { problem, next, portfolio } = this;
    if (portfolio) {
      next.genes.set(this.population.genes);
      next.merits.set(this.population.merits);
      problem.fill(next);
      yield* portfolio.spend(next.merits.length);
    } else yield* this.begin();
    yield* this.searchLocally(events);
    keepBest(this.next, this.tracker.champion, this.plan.settings.noisy);
    this.next = this.population;
    this.population = next;
  }

  immigrate(arrivals: readonly Population[]): void {
    for (const migrants of arrivals)
      for (const evaluated of this.problem.pointsOf(migrants)) this.portfolio?.immigrate(evaluated);
  }

  save(): RealState {
    return {
      champion: this.problem.champion,
      scoreTable: this.problem.scoreTable,
      portfolio: this.portfolio?.state ?? null,
      ...(this.plan.settings.algorithm === "auto" && { findings: this.problem.findings }),
    };
  }

  /** What the first population leaves of the first generation goes to the opening search. */
  private *begin(): Steps {
    const { problem, next } = this;
    const { filled, evaluated, samples } = yield* scoreFirstPopulation(problem, next);
    const first = { genes: next.genes, merits: next.merits.subarray(0, filled) };
    const portfolio = this.startPortfolio(first, evaluated, samples);
    problem.fill(next, filled);
    if (filled < next.merits.length && this.tracker.left > 0) yield* portfolio.spend(next.merits.length - filled);
  }

  /** The search state is lost, so the population and the champion seed a new one. None of them is scored again. */
  private startAnew(): void {
    const { genes, merit } = this.tracker.champion;
    this.problem.offer(this.problem.pointsOf({ genes, merits: Float64Array.of(merit) })[0]);
    this.startPortfolio(this.population, this.population.merits.keys(), []);
  }

  /** The scores of the `evaluated` rows came from the fitness, and not from a suggestion. */
  private startPortfolio(population: Population, evaluated: Iterable<number>, samples: Sample[]): Portfolio {
    const { problem } = this;
    const { length } = this.plan.space;
    if (problem.scoreTable) for (const row of evaluated) storeScore(problem.scoreTable, population, row, length);
    const known = problem.pointsOf(population);
    for (const point of known) problem.offer(point);
    const state = freshPortfolio(problem, known, samples);
    this.portfolio = new Portfolio(state, problem, this.next.merits.length);
    return this.portfolio;
  }

  /** The user's own choice of local search starts from the best of the generation. */
  private *searchLocally(events: Events): Steps {
    const { tracker, next } = this;
    const { localSearch } = this.plan.settings;
    if (!localSearch || this.random.uniform() >= localSearch.probability || tracker.left <= 0) return;
    const row = next.merits.reduce((top, merit, i) => (merit > next.merits[top] ? i : top), 0);
    events.localSearches++;
    tracker.searcher = localSearch.method;
    yield* refine(this.plan, tracker, localSearch, next, row, events);
    this.portfolio?.immigrate(this.problem.pointsOf(next)[row]);
  }
}
