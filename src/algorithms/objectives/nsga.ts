// NSGA-II (see crowding.ts). Parents win tournaments of two, and they and their children compete for the next population.

import * as z from "zod/mini";
import type { Evaluation } from "../../evaluation/evaluation.js";
import { canonicalGenes, randomGenome } from "../../genome/genome.js";
import type { Scope } from "../../operators/scope.js";
import type { Outputs } from "../../outputs.js";
import { dominates, sortIntoFronts } from "../../pareto/dominance.js";
import { thinned } from "../../pareto/thinning.js";
import { scoreFloor } from "../../population/feasibility.js";
import { GenomePool } from "../../population/pool.js";
import { emptyPopulation, FAILED, type Population } from "../../population/population.js";
import { islandSize } from "../../settings/resolve.js";
import { markRecent, recentSize } from "../duplicates.js";
import { Breeder, placeInRun } from "../ga/breeder.js";
import type { Proposal, SearchContext, Source } from "../parallel/search.js";
import { count, doubles } from "../state-checks.js";
import type { SearchState, StateContext } from "../strategy.js";
import { leastCrowded, measureRoom } from "./crowding.js";
import { DIRECTIONS_FROM, fillNiches, type Normalisation, normalise, referenceDirections } from "./directions.js";
import { costsSchema, type Individual, individualOf, individualSchema } from "./individual.js";
import { archiveOf, type ParetoSearch } from "./search.js";
import { usualVariation, type Variation } from "./variation.js";

/** A child that repeats a recent genome is bred again. After this many tries it is scored, so that a small space still spends its budget. */
const TRIES = 30;

export interface NsgaState {
  /** The population is empty until the first selection of survivors. */
  parents: Individual[];
  /** These compete with the parents at the next selection. */
  children: Individual[];
  /** That selection comes once this many more have been scored here. */
  due: number;
  /** This is the second child of the last pair, which has not yet been proposed. */
  sibling: Float64Array | null;
  /** These parents are still to enter a tournament, so that each enters equally many. */
  contestants: number[];
  recent: Float64Array;
  normalisation: Normalisation | null;
}

export class Nsga implements ParetoSearch<null> {
  private readonly state: NsgaState;
  private readonly size: number;
  private readonly scope: Scope;
  private readonly variation: Variation;
  private readonly directions: Float64Array | undefined;
  private readonly couple: Float64Array;
  private readonly pair: Float64Array;
  private readonly pool: GenomePool;

  static schemas(context: StateContext) {
    const individuals = z.array(individualSchema(context));
    const costs = costsSchema(context);
    const state = z.object({
      parents: individuals.check(z.refine(({ length }) => length === 0 || length === context.size)),
      children: individuals,
      due: count.check(z.gte(1), z.lte(context.size)),
      sibling: z.nullable(doubles(context.space.length)),
      contestants: z.array(count.check(z.lt(context.size))),
      recent: doubles(recentSize(context.size)),
      normalisation: z.nullable(z.object({ ideal: costs, spans: costs, extremes: z.array(costs) })),
    }) satisfies z.ZodMiniType<NsgaState>;
    return { state, note: z.null() };
  }

  constructor(
    private readonly context: SearchContext,
    saved?: SearchState,
  ) {
    const { plan, random } = context;
    const { space, settings, objectives } = plan;
    const many = objectives.length >= DIRECTIONS_FROM;
    this.size = islandSize(settings);
    this.scope = { space, random, generation: 0, progress: 0 };
    this.variation = settings.algorithm === "ga" ? new Breeder(plan).variation : usualVariation(space, many);
    this.directions = many ? Float64Array.from(referenceDirections(objectives.length, this.size).flat()) : undefined;
    [this.couple, this.pair] = [new Float64Array(2 * space.length), new Float64Array(2 * space.length)];
    this.pool = new GenomePool(space.length);
    this.state = (saved as NsgaState | undefined) ?? {
      parents: [],
      children: [],
      due: this.size,
      sibling: null,
      contestants: [],
      recent: new Float64Array(recentSize(this.size)),
      normalisation: null,
    };
    if (saved) return;
    // A warm start, or an earlier version of the search, may have left a front to go on from.
    for (const { genes, costs, outputs } of thinned(archiveOf(context).members, this.size))
      this.admit(genes, 0 - costs[0], "earlier search", outputs);
  }

  get roundSize(): number {
    return this.state.due;
  }

  /** These are the survivors of the last selection. */
  get parents(): readonly Individual[] {
    return this.state.parents;
  }

  get population(): Population {
    const { parents, children } = this.state;
    const population = emptyPopulation(this.size, this.scope.space.length);
    population.merits.fill(FAILED);
    const individuals = parents.length > 0 ? parents : children;
    for (let row = 0; row < Math.min(this.size, individuals.length); row++) {
      population.genes.set(individuals[row].genes, row * this.scope.space.length);
      population.merits[row] = individuals[row].merit;
    }
    return population;
  }

  propose(): Proposal<null> {
    for (let tries = 1; ; tries++) {
      const genes = this.state.parents.length > 0 ? this.breed() : this.draw();
      if (this.isNew(genes) || tries === TRIES) return { genes, note: null };
    }
  }

  /** Says whether no recent genome was the same, and remembers this one. */
  isNew(genes: Float64Array): boolean {
    return !markRecent(this.state.recent, canonicalGenes(this.scope.space, genes));
  }

  take({ genes }: Proposal<unknown>, { merit, outputs }: Evaluation): void {
    this.enter(individualOf(this.context.plan, genes, merit, outputs));
  }

  admit(genes: Float64Array, merit: number, source: Source, outputs?: Outputs): void {
    // A feasible genome without its outputs cannot be ranked. If it is any good, it is in the archive.
    if (!outputs && merit > scoreFloor(this.context.plan)) return;
    const individual = individualOf(this.context.plan, genes, merit, outputs);
    this.isNew(genes);
    if (source === "migrant") this.state.children.push(individual);
    else this.enter(individual);
  }

  save(): NsgaState {
    return this.state;
  }

  private enter(individual: Individual): void {
    const { state } = this;
    state.children.push(individual);
    if (--state.due > 0) return;
    state.parents = this.survivors([...state.parents, ...state.children]);
    state.children = [];
    state.contestants = [];
    state.due = this.size;
  }

  /** Whole fronts survive for as long as there is room. The infeasible come after all of them, the least violation first. */
  private survivors(candidates: readonly Individual[]): Individual[] {
    const { state, size, directions } = this;
    const fronts = sortIntoFronts(candidates.filter(({ costs }) => costs.length > 0));
    if (directions && fronts.length > 0)
      state.normalisation = normalise(
        fronts[0].map(({ costs }) => costs),
        state.normalisation,
      );
    const chosen: Individual[] = [];
    for (let rank = 0; rank < fronts.length && chosen.length < size; rank++) {
      const [front, places] = [fronts[rank], size - chosen.length];
      if (!directions) measureRoom(front);
      if (front.length <= places) chosen.push(...front);
      else if (!directions) chosen.push(...leastCrowded(front, places));
      else
        chosen.push(
          ...fillNiches(chosen, front, places, directions, state.normalisation as Normalisation, this.scope.random),
        );
    }
    const others = candidates.filter(({ costs }) => costs.length === 0);
    others.sort((a, b) => +(a.merit < b.merit) - +(a.merit > b.merit));
    return [...chosen, ...others.slice(0, size - chosen.length)];
  }

  private draw(): Float64Array {
    const { space, random } = this.scope;
    const genes = new Float64Array(space.length);
    randomGenome(space, random, genes, 0);
    return genes;
  }

  private breed(): Float64Array {
    const { state, scope, variation, couple, pair } = this;
    const { length } = scope.space;
    const { sibling } = state;
    state.sibling = null;
    if (sibling) return sibling;
    placeInRun(scope, this.context.plan, this.context.tracker);
    couple.set(this.tournament().genes);
    couple.set(this.tournament().genes, length);
    if (scope.random.uniform() < variation.crossoverRate) variation.crossover(couple, 0, length, pair, 0, scope);
    else pair.set(couple);
    const rate = variation.mutationRate(scope);
    if (scope.random.uniform() < rate) variation.mutation(pair, 0, scope);
    if (scope.random.uniform() < rate) variation.mutation(pair, length, scope);
    state.sibling = this.pool.copy(pair, length);
    return this.pool.copy(pair, 0);
  }

  /** The two come in a random order, so the first wins a draw. With reference directions, any two feasible ones draw. */
  private tournament(): Individual {
    const a = this.contestant();
    const b = this.contestant();
    if (a.costs.length === 0 || b.costs.length === 0) return b.merit > a.merit ? b : a;
    if (this.directions || dominates(a.costs, b.costs)) return a;
    return dominates(b.costs, a.costs) || b.room > a.room ? b : a;
  }

  private contestant(): Individual {
    const { parents, contestants } = this.state;
    if (contestants.length === 0) for (let row = 0; row < parents.length; row++) contestants.push(row);
    const drawn = this.scope.random.below(contestants.length);
    const row = contestants[drawn];
    contestants[drawn] = contestants[contestants.length - 1];
    contestants.pop();
    return parents[row];
  }
}
