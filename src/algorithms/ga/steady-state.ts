import * as z from "zod/mini";
import type { Evaluation } from "../../evaluation/evaluation.js";
import { randomGenome } from "../../genome/genome.js";
import type { Scope } from "../../operators/scope.js";
import { emptyPopulation, FAILED, type Population } from "../../population/population.js";
import { islandSize } from "../../settings/resolve.js";
import type { ParallelSearch, Proposal, SearchContext } from "../parallel/search.js";
import { count, doubles, indexBelow, populationOf } from "../state-checks.js";
import type { SearchState, StateContext } from "../strategy.js";
import { Breeder, placeInRun } from "./breeder.js";

/** Selection runs this often in a generation. Each time costs as much as in the generational GA, and sees fresher scores. */
const BROODS = 8;

interface State {
  population: Population;
  /** This many individuals have entered the population. */
  entered: number;
  /** The next individual takes this row, or the first after it that holds no elite. */
  oldest: number;
  elites: number[];
  /** These children have been bred, and not yet proposed. */
  brood: Float64Array[];
}

/**
 * This is the paper's GA with no barrier between generations. Its operators breed a few children at a time from the
 * population as it stands. Each child, once it has its score, replaces the oldest individual that is no elite.
 */
export class SteadyStateGa implements ParallelSearch<null> {
  private readonly state: State;
  private readonly breeder: Breeder;
  private readonly scope: Scope;
  private readonly children: Population;
  private readonly size: number;
  private readonly elitism: number;

  static schemas({ size, space }: StateContext) {
    const state = z.object({
      population: populationOf(size, space.length),
      entered: count,
      oldest: indexBelow(size),
      elites: z.array(indexBelow(size)).check(z.maxLength(size - 1)),
      brood: z.array(doubles(space.length)),
    }) satisfies z.ZodMiniType<State>;
    return { state, note: z.null() };
  }

  constructor(
    private readonly context: SearchContext,
    saved?: SearchState,
  ) {
    const { plan, random } = context;
    const { space, settings } = plan;
    this.size = islandSize(settings);
    // The children in flight are in effect part of the population, so the elites keep their share of the two together.
    const scaled = Math.floor(settings.elitism * (1 + context.width / this.size));
    this.elitism = Math.max(settings.elitism, Math.min(scaled, this.size >> 1));
    this.breeder = new Breeder(plan);
    this.scope = { space, random, generation: 0, progress: 0 };
    this.children = emptyPopulation(2 * Math.ceil(this.size / BROODS / 2), space.length);
    const population = emptyPopulation(this.size, space.length);
    population.merits.fill(FAILED);
    this.state = (saved as State | undefined) ?? { population, entered: 0, oldest: 0, elites: [], brood: [] };
  }

  get population(): Population {
    return this.state.population;
  }

  propose(): Proposal<null> | undefined {
    const { state, scope } = this;
    if (state.entered < this.size) {
      const genes = new Float64Array(scope.space.length);
      randomGenome(scope.space, scope.random, genes, 0);
      return { genes, note: null };
    }
    // With rates near 0, a whole generation may bring nothing new to score.
    for (let tries = 0; tries < BROODS && state.brood.length === 0; tries++) this.breed();
    const genes = state.brood.shift();
    return genes && { genes, note: null };
  }

  take({ genes }: Proposal<null>, { merit }: Evaluation): void {
    this.admit(genes, merit);
  }

  admit(genes: Float64Array, merit: number): void {
    const { state, size } = this;
    const { noisy } = this.context.plan.settings;
    // Under noise an elite survives as a fresh score of its genome, and not by a lucky old one.
    while (!noisy && state.elites.includes(state.oldest)) state.oldest = (state.oldest + 1) % size;
    state.population.genes.set(genes, state.oldest * genes.length);
    state.population.merits[state.oldest] = merit;
    state.oldest = (state.oldest + 1) % size;
    const due = ++state.entered % this.children.merits.length === 0;
    if (state.entered >= size && (due || state.entered === size)) this.chooseElites();
  }

  save(): State {
    return this.state;
  }

  private chooseElites(): void {
    const { ranking } = this.breeder;
    const found = ranking.bestDistinct(this.population, this.elitism);
    this.state.elites = Array.from(ranking.rows.subarray(0, found));
  }

  private breed(): void {
    const { children, scope, state, population } = this;
    const { plan, tracker, random } = this.context;
    const { length } = plan.space;
    placeInRun(scope, plan, tracker);
    this.breeder.breedSome(population, children, scope);
    for (const [row, merit] of children.merits.entries()) {
      const elite = plan.settings.noisy ? state.elites.at(random.below(this.size)) : undefined;
      const [{ genes }, at] = elite === undefined ? [children, row * length] : [population, elite * length];
      // A child that no operator touched keeps its parent's score.
      if (plan.settings.noisy || Number.isNaN(merit)) state.brood.push(genes.slice(at, at + length));
      else this.admit(genes.subarray(at, at + length), merit);
    }
  }
}
