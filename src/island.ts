import { Breeder } from "./breeder.js";
import { Champion, type ChampionState } from "./champion.js";
import { type Description, describeGenome } from "./description.js";
import type { Failure } from "./failure.js";
import { randomGenome } from "./genome.js";
import { chooseMigrants, settleMigrants } from "./migration.js";
import type { Scope } from "./operators/scope.js";
import { copyIndividual, emptyPopulation, FAILED, orient, type Population, UNSCORED } from "./population.js";
import type { Plan } from "./problem.js";
import { Random, type RandomState } from "./random.js";
import { type Asking, Batch } from "./request.js";
import type { Solution } from "./result.js";
import { islandSize, migrantCount } from "./settings/resolve.js";
import { summarise } from "./statistics.js";
import { FINAL, ON_TARGET, OUT_OF_EVALUATIONS, OUT_OF_GENERATIONS, STALLED } from "./stop-rules.js";
import { type Events, noEvents, Trace, type TraceRow, type TraceState } from "./trace.js";

const IDLE_GENERATIONS = 10_000;

export interface Tally {
  generation: number;
  evaluations: number;
  failures: number;
  firstFailure: Failure | null;
  /** The fitness threw on every genome of the first population. */
  stillborn: boolean;
  /** The best merit, and the generation, when it last gained more than the tolerance. */
  gainedTo: number;
  gainedAt: number;
  /** The last generation that had anything to score. */
  scoredAt: number;
}

export function freshTally(): Tally {
  return {
    generation: 0,
    evaluations: 0,
    failures: 0,
    firstFailure: null,
    stillborn: false,
    gainedTo: FAILED,
    gainedAt: 1,
    scoredAt: 1,
  };
}

/** An island between two generations, as plain data. */
export interface IslandState {
  tally: Tally;
  random: RandomState;
  population: Population;
  champion: ChampionState;
  trace: TraceState;
}

/** One population and its history, in ask/tell form. It knows nothing of who scores its genomes, or where. */
export class Island {
  readonly tally: Tally;
  readonly trace: Trace;
  readonly champion: Champion;
  private population: Population;
  private children: Population;
  private readonly breeder: Breeder;
  private readonly scope: Scope;
  /** This island's share of `maxEvaluations`. */
  private readonly budget: number;
  private readonly unscored: Int32Array;
  private readonly scratch: Float64Array;
  private events: Events = noEvents();
  private inHand: Batch | undefined = undefined;
  /** While the generation after a migration is in hand, since a run that is stopped then ends on the one before. */
  private meritsBeforeMigrants: Float64Array | undefined = undefined;
  private description: Description = {};

  constructor(
    private readonly plan: Plan,
    readonly index: number,
    state?: IslandState,
  ) {
    const { space, settings } = plan;
    const { maxEvaluations, islands } = settings;
    const size = islandSize(settings);
    this.tally = state ? { ...state.tally } : freshTally();
    this.trace = new Trace(islands, state?.trace);
    this.champion = new Champion(space.length, state?.champion);
    this.population = state ? copyOf(state.population) : emptyPopulation(size, space.length);
    this.children = emptyPopulation(size, space.length);
    this.breeder = new Breeder(plan);
    const random = state ? new Random(state.random) : Random.of(settings.seed, index);
    this.scope = { space, random, generation: 0, progress: 0 };
    this.budget =
      maxEvaluations === null
        ? Number.POSITIVE_INFINITY
        : Math.floor(maxEvaluations / islands) + +(index < maxEvaluations % islands);
    this.unscored = new Int32Array(size);
    this.scratch = new Float64Array(size);
  }

  /** Which stop rules hold here. */
  get standing(): number {
    const { target, stall, generations } = this.plan.settings;
    const { generation, evaluations, gainedAt } = this.tally;
    let standing = 0;
    if (target !== null && this.champion.merit >= orient(this.plan.goal, target)) standing |= ON_TARGET;
    if (stall !== null && generation - gainedAt >= stall) standing |= STALLED;
    if (evaluations >= this.budget || this.cannotSpend) standing |= OUT_OF_EVALUATIONS;
    if (generations !== null && generation >= generations) standing |= OUT_OF_GENERATIONS;
    return standing;
  }

  /** With very low rates and many elites no child survives to be scored, and a budget alone would never end the run. */
  private get cannotSpend(): boolean {
    const { generation, scoredAt } = this.tally;
    return (
      generation - scoredAt >= IDLE_GENERATIONS &&
      this.plan.settings.generations === null &&
      Number.isFinite(this.budget)
    );
  }

  /** The epoch that the last whole generation belongs to. */
  get epoch(): number {
    return Math.ceil(this.tally.generation / this.plan.settings.migrationInterval);
  }

  /** A limit cuts an epoch short. A lone island has no one to keep step with, so any stop rule does. */
  get atEpochEnd(): boolean {
    const { migrationInterval, islands } = this.plan.settings;
    const cutting = islands === 1 ? FINAL | STALLED : OUT_OF_EVALUATIONS | OUT_OF_GENERATIONS;
    return this.tally.generation % migrationInterval === 0 || (this.standing & cutting) !== 0;
  }

  /** One generation, which first takes in the `arrivals`. */
  *evolve(arrivals: readonly Population[]): Asking {
    const { tally, children } = this;
    this.events = noEvents();
    if (arrivals.length > 0) this.immigrate(arrivals);
    if (tally.generation === 0) this.populate();
    else this.breed();

    const batch = this.askForUnscored();
    // An empty batch is asked for too, so that the driver gets a turn in every generation.
    this.inHand = batch;
    yield batch;
    this.inHand = undefined;
    if (batch.error) throw batch.error;
    this.absorb(batch, tally, this.champion);
    if (tally.generation === 0) tally.stillborn = batch.throws === batch.count && this.champion.merit === FAILED;
    this.children = this.population;
    this.population = children;
    this.meritsBeforeMigrants = undefined;
    tally.generation++;
    if (batch.count > 0) tally.scoredAt = tally.generation;
    this.record();
  }

  private populate(): void {
    const { space, goal, settings } = this.plan;
    const { genes, merits } = this.children;
    settings.suggestions.forEach((suggestion, row) => {
      const known = "genes" in suggestion;
      genes.set(known ? suggestion.genes : suggestion, row * space.length);
      if (known && suggestion.fitness !== undefined) merits[row] = orient(goal, suggestion.fitness);
      this.champion.consider(genes, row * space.length, merits[row], 1);
    });
    for (let row = settings.suggestions.length; row < merits.length; row++) {
      randomGenome(space, this.scope.random, genes, row * space.length);
    }
  }

  private breed(): void {
    const { generations, noisy } = this.plan.settings;
    const { generation, evaluations } = this.tally;
    this.scope.generation = generation;
    if (generations !== null) this.scope.progress = generation / generations;
    else if (Number.isFinite(this.budget)) this.scope.progress = Math.max(1, evaluations) / this.budget;
    // The clock must not steer the search, so a run with no end in sight is half done at the usual length.
    else this.scope.progress = generation / (generation + 100);
    this.breeder.breed(this.population, this.children, this.scope);
    if (noisy) this.children.merits.fill(UNSCORED);
  }

  /** A child that the budget cannot pay for gives way to its parent. */
  private askForUnscored(): Batch {
    const { children, unscored, tally } = this;
    const { merits } = children;
    const { length } = this.plan.space;
    let wanted = 0;
    for (let row = 0; row < merits.length; row++) if (Number.isNaN(merits[row])) unscored[wanted++] = row;
    const count = Math.min(wanted, this.budget - tally.evaluations) | 0;
    for (let i = count; i < wanted; i++) {
      const row = unscored[i];
      if (tally.generation === 0) merits[row] = FAILED;
      else copyIndividual(this.population, this.breeder.chosen[row], children, row, length);
    }
    return new Batch(children, unscored, count, length, this.index, tally.evaluations);
  }

  /** Goes through the batch in its own order, so that the order in which scores arrived leaves no mark. */
  private absorb(batch: Batch, tally: Tally, champion: Champion): void {
    const { genes, merits } = batch.population;
    for (let i = 0; i < batch.count; i++) {
      const row = batch.rows[i];
      if (merits[row] >= champion.merit)
        champion.consider(genes, row * batch.length, merits[row], tally.generation + 1);
    }
    tally.evaluations += batch.settled;
    tally.failures += batch.failures;
    tally.firstFailure ??= batch.firstFailure ?? null;
  }

  private record(): void {
    const { tally, trace } = this;
    const { merit } = this.champion;
    const first = tally.gainedTo === FAILED && merit > FAILED;
    if (first || merit - tally.gainedTo > this.plan.settings.tolerance * Math.abs(tally.gainedTo)) {
      tally.gainedTo = merit;
      tally.gainedAt = tally.generation;
    }
    trace.note(this.events);
    if (trace.keeps(tally.generation)) trace.add(this.lastRow());
  }

  /** The last whole generation. */
  lastRow(): TraceRow {
    const merits = this.meritsBeforeMigrants ?? this.population.merits;
    const { best, mean, median, q1, q3, worst } = summarise(merits, this.plan.goal, this.scratch);
    const { generation, evaluations } = this.tally;
    const { migrants, migrantGain, localSearches, localGain } = this.events;
    // biome-ignore format: spelt out because spreading is several times slower
    return {
      island: this.index, generation, evaluations, best, mean, median, q1, q3, worst,
      migrants, migrantGain, localSearches, localGain,
    };
  }

  emigrants(): Population {
    const { settings, space } = this.plan;
    return chooseMigrants(this.population, migrantCount(settings), this.breeder.ranking, space.length);
  }

  private immigrate(arrivals: readonly Population[]): void {
    const { champion, population, events } = this;
    const { ranking } = this.breeder;
    const { length } = this.plan.space;
    const elites = ranking.rows.subarray(0, ranking.bestDistinct(population, this.plan.settings.elitism));
    this.meritsBeforeMigrants = population.merits.slice();
    settleMigrants(population, arrivals, elites, this.scope.random, length);
    const before = champion.merit;
    for (const { genes, merits } of arrivals) {
      for (let i = 0; i < merits.length; i++)
        champion.consider(genes, i * length, merits[i], this.tally.generation + 1);
      events.migrants += merits.length;
    }
    if (champion.merit > before && before > FAILED) events.migrantGain += champion.merit - before;
  }

  /** The counts and the best so far, with what is known of a generation that is still being scored. */
  findings(): Pick<Solution, "tally" | "champion"> {
    const tally = { ...this.tally };
    if (!this.inHand) return { tally, champion: this.champion.save() };
    const champion = new Champion(this.plan.space.length, this.champion.save());
    this.absorb(this.inHand, tally, champion);
    return { tally, champion: champion.save() };
  }

  solution(): Solution {
    const trace = this.tally.generation > 0 ? this.trace.endingOn(this.lastRow()) : new Float64Array(0);
    return { island: this.index, ...this.findings(), trace, ...this.description };
  }

  /** What is left to do, once the run has ended, on the island that holds its best individual. */
  *conclude(): Asking {
    this.description = yield* describeGenome(this.plan.problem, [...this.findings().champion.genomes[0]]);
  }

  /** Only between generations. */
  save(): IslandState {
    return {
      tally: { ...this.tally },
      random: this.scope.random.save(),
      population: copyOf(this.population),
      champion: this.champion.save(),
      trace: this.trace.save(),
    };
  }
}

function copyOf({ genes, merits }: Population): Population {
  return { genes: genes.slice(), merits: merits.slice() };
}
