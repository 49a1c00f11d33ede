import { chooseStrategy } from "../algorithms/choose.js";
import type { Strategy } from "../algorithms/strategy.js";
import { Call, chartsFrom, descriptionFrom } from "../evaluation/call.js";
import { IslandFront } from "../evaluation/front.js";
import type { Steps } from "../evaluation/request.js";
import { ScreeningTracker } from "../evaluation/screening-tracker.js";
import { EvaluationTracker, type IslandProgress, type Tally } from "../evaluation/tracker.js";
import type { Submission } from "../evaluation/window.js";
import { refine } from "../local-search/refine.js";
import type { Champion, ChampionState } from "../population/champion.js";
import { gains, isInfeasible, scoreFloor } from "../population/feasibility.js";
import { chooseMigrants, type Emigrants } from "../population/migration.js";
import { orient, sameGenes } from "../population/population.js";
import { Ranking } from "../population/ranking.js";
import { constraintValues } from "../problem/constraints.js";
import type { Plan } from "../problem/plan.js";
import { Random } from "../random/random.js";
import { brokenConstraints } from "../result/breaks.js";
import type { Conclusion, Solution } from "../result/result.js";
import { summarise } from "../result/statistics.js";
import { type Events, noEvents, Trace, type TraceRow } from "../result/trace.js";
import { islandSize, migrantCount } from "../settings/resolve.js";
import { firstStream, seedChampion, seededPlan, seedFront } from "../warm-start/seeds.js";
import { finalistsBudget, islandBudget, polishBudget } from "./budget.js";
import { judgeFinalists } from "./finalists.js";
import { type IslandState, readSearch, stateContext, versioned } from "./state.js";
import { FINAL, ON_TARGET, OUT_OF_EVALUATIONS, OUT_OF_GENERATIONS, STALLED } from "./stop-rules.js";

const IDLE_GENERATIONS = 10_000;

export type { IslandState };

/**
 * An island evolves one population, and yields what it wants scored. It knows nothing of who scores its genomes, or
 * where.
 */
export class Island {
  readonly tally: Tally;
  readonly trace: Trace;
  readonly champion: Champion;
  private readonly tracker: EvaluationTracker;
  private readonly strategy: Strategy;
  private readonly random: Random;
  private readonly ranking: Ranking;
  private readonly scratch: Float64Array;
  private events: Events = noEvents();
  /**
   * These merits are kept during the generation after a migration, since a run that is stopped then ends on the one
   * before.
   */
  private meritsBeforeMigrants: Float64Array | undefined = undefined;
  private description: Conclusion = {};

  constructor(
    private readonly plan: Plan,
    readonly index: number,
    state?: IslandState,
  ) {
    const { space, settings } = plan;
    const budget = islandBudget(settings, space.length, index);
    this.tracker =
      settings.countInfeasible || !plan.problem.constraints
        ? new EvaluationTracker(index, space.length, budget, state, space)
        : new ScreeningTracker(plan, index, budget, state);
    if (plan.objectives.length > 1) this.tracker.front = new IslandFront(plan, state?.front);
    this.tally = this.tracker.tally;
    this.champion = this.tracker.champion;
    this.trace = new Trace(settings.islands, state?.trace);
    this.random = state ? new Random(state.random) : firstStream(plan, index);
    const context = stateContext(settings, space, plan.objectives.length);
    const saved = state && readSearch(context, index, state);
    if (!state) seedChampion(plan, index, this.champion);
    if (!state && this.tracker.front) seedFront(plan, index, this.tracker.front);
    this.strategy = new (chooseStrategy(context))(seededPlan(plan, index), this.tracker, this.random, saved);
    this.ranking = new Ranking(islandSize(settings), space.length);
    this.scratch = new Float64Array(islandSize(settings));
  }

  /** Gives the stop rules that hold on this island, as a sum of the bits in stop-rules.ts. */
  get stopFlags(): number {
    const { target, stall, generations } = this.plan.settings;
    const { generation, gainedAt } = this.tally;
    let stopFlags = 0;
    if (target !== null && this.champion.merit >= orient(this.plan.goal, target)) stopFlags |= ON_TARGET;
    if (stall !== null && generation - gainedAt >= stall) stopFlags |= STALLED;
    if (this.tracker.left <= 0 || this.cannotSpend) stopFlags |= OUT_OF_EVALUATIONS;
    if (generations !== null && generation >= generations) stopFlags |= OUT_OF_GENERATIONS;
    return stopFlags;
  }

  /** With `parallel`, whoever runs the island has all of these scored, through a `Feeder`, even between generations. */
  get inFlight(): readonly Submission[] {
    return this.tracker.inFlight;
  }

  /** With very low rates and many elites no child survives to be scored, and a budget alone would never end the run. */
  private get cannotSpend(): boolean {
    const { generations, maxEvaluations } = this.plan.settings;
    return (
      this.tally.generation - this.tally.scoredAt >= IDLE_GENERATIONS && generations === null && maxEvaluations !== null
    );
  }

  /** Gives the epoch that the last whole generation belongs to. */
  get epoch(): number {
    return Math.ceil(this.tally.generation / this.plan.settings.migrationInterval);
  }

  /** A limit cuts an epoch short. A lone island has no one to keep step with, so any stop rule does. */
  get atEpochEnd(): boolean {
    const { migrationInterval, islands } = this.plan.settings;
    const cutting = islands === 1 ? FINAL | STALLED : OUT_OF_EVALUATIONS | OUT_OF_GENERATIONS;
    return this.tally.generation % migrationInterval === 0 || (this.stopFlags & cutting) !== 0;
  }

  /** Takes in the `arrivals`, and evolves one generation. */
  *evolve(arrivals: readonly Emigrants[]): Steps {
    this.events = noEvents();
    if (arrivals.length > 0) this.immigrate(arrivals);
    yield* this.strategy.evolve(this.events);
    this.meritsBeforeMigrants = undefined;
    this.tally.generation++;
    this.record();
  }

  private record(): void {
    const { tally, trace } = this;
    const { merit } = this.champion;
    const { front } = this.tracker;
    if (
      front?.archive.members.length
        ? front.gains()
        : gains(this.plan, tally.gainedTo, merit, this.plan.settings.tolerance)
    ) {
      tally.gainedTo = merit;
      tally.gainedAt = tally.generation;
    }
    trace.note(this.events);
    if (trace.keeps(tally.generation)) trace.add(this.lastRow());
  }

  /** Gives the trace's row for the last whole generation. */
  lastRow(): TraceRow {
    const merits = this.meritsBeforeMigrants ?? this.strategy.population.merits;
    const { best, mean, median, q1, q3, worst } = summarise(
      merits,
      this.plan.goal,
      this.scratch,
      scoreFloor(this.plan),
    );
    const { generation, evaluations } = this.tally;
    const { migrants, migrantGain, localSearches, localGain } = this.events;
    // biome-ignore format: spelt out because spreading is several times slower
    return {
      island: this.index, generation, evaluations, best, mean, median, q1, q3, worst,
      migrants, migrantGain, localSearches, localGain,
    };
  }

  emigrants(): Emigrants {
    const { settings, space } = this.plan;
    const { front } = this.tracker;
    if (front?.archive.members.length) return front.emigrants(migrantCount(settings), this.epoch);
    const migrants = chooseMigrants(this.strategy.population, migrantCount(settings), this.ranking, space.length);
    const { merit, genes, foundBy, outputs } = this.champion;
    if (migrants.merits[0] !== merit) return migrants;
    const same = sameGenes(genes, 0, migrants.genes, 0, space.length);
    return { ...migrants, ...(foundBy && { foundBy }), ...(outputs && same && { outputs }) };
  }

  private immigrate(arrivals: readonly Emigrants[]): void {
    const { champion, events } = this;
    const { length } = this.plan.space;
    const generation = this.tally.generation + 1;
    this.meritsBeforeMigrants = this.strategy.population.merits.slice();
    for (const { genes, merits, records = [] } of arrivals)
      for (const [i, outputs] of records.entries())
        this.tracker.front?.offer(genes, i * length, merits[i], outputs, generation);
    this.strategy.immigrate(arrivals);
    const before = champion.merit;
    for (const { genes, merits, foundBy, outputs, records } of arrivals) {
      for (let i = 0; i < merits.length; i++)
        champion.consider(
          genes,
          i * length,
          merits[i],
          generation,
          foundBy,
          records?.[i] ?? (i === 0 ? outputs : undefined),
        );
      events.migrants += merits.length;
    }
    if (champion.merit > before && before > scoreFloor(this.plan)) events.migrantGain += champion.merit - before;
  }

  progress(): IslandProgress {
    return this.tracker.progress();
  }

  solution(): Solution {
    const { tally, champion } = this.progress();
    const trace = tally.generation > 0 ? this.trace.endingOn(this.lastRow()) : new Float64Array(0);
    // What the last local search finds belongs to the last generation.
    champion.generation = Math.min(champion.generation, Math.max(1, tally.generation));
    const front = this.tracker.frontSoFar()?.archive.save();
    return { island: this.index, tally, champion, trace, ...(front && { front }), ...this.description };
  }

  /** Takes over a champion that the island had in an earlier term, if it has found nothing as good again. */
  adopt(champion: ChampionState): void {
    this.tracker.writeOff();
    if (champion.merit > this.champion.merit) this.champion.restore(champion);
  }

  /**
   * Runs the last local search, and scores the finalists of a noisy run. Call it on the island that holds the run's
   * best. `spent` counts the whole run's evaluations.
   */
  *polish(spent: number): Steps {
    const { plan, tracker, tally } = this;
    tracker.writeOff();
    const budget = polishBudget(plan.settings, plan.space.length, spent);
    const finalists = Math.min(budget, finalistsBudget(plan.settings));
    tracker.budget = tally.evaluations + budget - finalists;
    yield* this.refineChampion();
    if (finalists < 2 || !(this.champion.merit > scoreFloor(plan))) return;
    tracker.budget = tally.evaluations + finalists;
    yield* judgeFinalists(plan, tracker, this.strategy.population, finalists, (winner) => {
      this.description.winner = winner;
    });
  }

  private *refineChampion(): Steps {
    const { localSearch } = this.plan.settings;
    const { tracker, champion } = this;
    if (!localSearch || tracker.left <= 0) return;
    if (this.plan.settings.algorithm !== "ga") tracker.searcher = localSearch.method;
    const best = { genes: champion.genes.slice(), merits: Float64Array.of(champion.merit) };
    const before = champion.merit;
    const events = { ...noEvents(), localSearches: 1 };
    yield* refine(this.plan, tracker, localSearch, best, 0, events);
    this.trace.note(events);
    const { population } = this.strategy;
    if (best.merits[0] === before || this.ranking.best(population, 1) === 0) return;
    population.genes.set(best.genes, this.ranking.rows[0] * best.genes.length);
    population.merits[this.ranking.rows[0]] = best.merits[0];
  }

  /** With several objectives the run's best is not the champion, but the genome that is given. */
  *describe(best?: Float64Array): Steps {
    this.tracker.writeOff();
    if (isInfeasible(this.plan, this.champion.merit) && !this.champion.outputs) {
      const { description, champion } = this;
      description.brokenConstraints = brokenConstraints(constraintValues(this.plan, champion.genes));
      const call = new Call("fitness", [...champion.genes], this.index, this.tally.evaluations);
      yield call;
      description.infeasibleScore = call.outcome.numbers?.[0] ?? Number.NaN;
      if (call.outcome.json) description.infeasibleOutputs = JSON.parse(call.outcome.json);
    }
    for (const name of ["describe", "charts"] as const) {
      if (!this.plan.problem[name]) continue;
      const [genes] = this.description.winner?.champion.genomes ?? [best ?? this.champion.genes];
      const call = new Call(name, [...genes], this.index, this.tally.evaluations);
      yield call;
      Object.assign(this.description, (name === "charts" ? chartsFrom : descriptionFrom)(call.outcome));
    }
  }

  /** Call this only between generations. */
  save(): IslandState {
    const { genes, merits } = this.strategy.population;
    const search = this.strategy.save?.();
    return {
      ...this.progress(),
      random: this.random.save(),
      population: { genes: genes.slice(), merits: merits.slice() },
      ...(search && { search: versioned(this.plan.settings.algorithm, search) }),
      trace: this.trace.save(),
      ...(this.tracker.front && { front: this.tracker.front.save() }),
    };
  }
}
