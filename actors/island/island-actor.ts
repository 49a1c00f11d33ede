import { messageOf } from "../../src/errors.js";
import type { Request, Steps } from "../../src/evaluation/request.js";
import { Island } from "../../src/islands/island.js";
import { FINAL, OUT_OF_EVALUATIONS, STALLED } from "../../src/islands/stop-rules.js";
import type { ChampionState } from "../../src/population/champion.js";
import type { Population } from "../../src/population/population.js";
import type { Plan } from "../../src/problem/plan.js";
import type { Solution } from "../../src/result/result.js";
import type { FlagChange, IslandReport, IslandSnapshot } from "../messages/islands.js";
import { Mailbox, type SendToIsland } from "./mailbox.js";
import { Snapshots } from "./snapshots.js";

const NOBODY: readonly Population[] = [];

export function freshSnapshot(island: number): IslandSnapshot {
  return { island, states: [null], flagChanges: [], inbox: [], outbox: [] };
}

/** Evolves an epoch, publishes its migrants, and goes on as soon as its own are in. */
export class IslandActor {
  readonly index: number;
  readonly mailbox: Mailbox;
  /** The current generation waits for this request. */
  request: Request | undefined = undefined;
  error: IslandReport["error"] = undefined;
  private island: Island;
  private readonly snapshots: Snapshots;
  private flagChanges: FlagChange[];
  private steps: Steps | undefined = undefined;
  private beganAt = 0;
  private reached = 0;
  private concluding = false;
  private reportedMerit = Number.NaN;

  constructor(
    private readonly plan: Plan,
    snapshot: IslandSnapshot,
    send: SendToIsland,
  ) {
    this.index = snapshot.island;
    this.mailbox = new Mailbox(plan, send, snapshot);
    this.snapshots = new Snapshots(plan, snapshot.states);
    this.island = new Island(plan, this.index, this.snapshots.newest ?? undefined);
    this.flagChanges = snapshot.flagChanges;
    this.resume();
  }

  get inFlight(): Island["inFlight"] {
    return this.island.inFlight;
  }

  get generation(): number {
    return this.island.tally.generation;
  }

  /** The island has ended an epoch, and has not begun the next. */
  get betweenEpochs(): boolean {
    return !this.steps && this.generation > 0 && this.island.atEpochEnd;
  }

  /** The island goes no further, whatever it is granted. */
  get ended(): boolean {
    const final = this.plan.settings.islands === 1 ? FINAL | STALLED : FINAL;
    return this.error !== undefined || (this.betweenEpochs && (this.island.stopFlags & final) !== 0);
  }

  hasReached(epoch: number): boolean {
    return this.ended || (this.betweenEpochs && this.island.epoch >= epoch);
  }

  /** Begins the next generation, unless that would pass `horizon` or its migrants are not in. */
  begin(horizon: number, now: number): boolean {
    let arrivals: readonly Population[] | undefined = NOBODY;
    if (this.error || this.concluding || horizon === 0) return false;
    if (this.betweenEpochs) arrivals = this.hasReached(horizon) ? undefined : this.mailbox.arrivals(this.dueEpoch);
    if (!arrivals) return false;
    this.beganAt = now;
    this.steps = this.island.evolve(arrivals);
    this.proceed(now);
    return true;
  }

  /** Goes on from a request that is done, to the next one or to the end of the generation. */
  proceed(now: number): void {
    try {
      this.request = this.steps?.next().value ?? undefined;
    } catch (error) {
      this.request = undefined;
      this.error = { epoch: this.currentEpoch, generation: this.generation + 1, message: messageOf(error) };
      return;
    }
    if (this.request) return;
    this.steps = undefined;
    if (this.concluding) return;
    this.snapshots.afterGeneration(this.island, now - this.beganAt);
    if (this.island.atEpochEnd) this.closeEpoch();
  }

  private get currentEpoch(): number {
    return Math.ceil((this.generation + (this.steps ? 1 : 0)) / this.plan.settings.migrationInterval);
  }

  private get dueEpoch(): number {
    return this.island.epoch - this.plan.settings.migrationLag;
  }

  private closeEpoch(): void {
    const { epoch, stopFlags } = this.island;
    const spent = (stopFlags & OUT_OF_EVALUATIONS) !== 0;
    this.reached = spent ? Number.POSITIVE_INFINITY : epoch;
    if (stopFlags !== (this.flagChanges.at(-1)?.stopFlags ?? 0)) this.flagChanges.push({ epoch, stopFlags });
    if (this.mailbox.connected && (spent || !this.ended)) this.mailbox.publish(epoch, this.island.emigrants(), spent);
  }

  /** Takes up the island's newest state, and drops what was known of the epochs after it. */
  private resume(): void {
    this.reached = Math.floor(this.generation / this.plan.settings.migrationInterval);
    this.flagChanges = this.flagChanges.filter(({ epoch }) => epoch <= this.reached);
    if (this.betweenEpochs) this.closeEpoch();
  }

  askAgainForMigrants(horizon: number): void {
    if (this.betweenEpochs && !this.hasReached(horizon)) this.mailbox.askAgain(this.dueEpoch);
  }

  /** Forgets what no one can need once all islands have passed `committedEpoch`, and none can go back to before `keptEpoch`. */
  trim(committedEpoch: number, keptEpoch: number): void {
    const { migrationLag } = this.plan.settings;
    this.snapshots.trim(committedEpoch);
    this.mailbox.trim(
      this.snapshots.oldestEpoch - migrationLag,
      keptEpoch - migrationLag,
      committedEpoch - migrationLag,
    );
    this.flagChanges.splice(
      0,
      Math.max(
        0,
        this.flagChanges.findLastIndex(({ epoch }) => epoch <= committedEpoch),
      ),
    );
  }

  /** Drops all that the island did after `epoch`, and says whether there was any. It may have to evolve to there again. */
  rewind(epoch: number): boolean {
    if (this.currentEpoch <= epoch) return false;
    this.island = new Island(this.plan, this.index, this.snapshots.rewind(epoch) ?? undefined);
    this.steps = undefined;
    this.request = undefined;
    this.error = undefined;
    this.resume();
    return true;
  }

  /** Begins what is left to do on the island that holds the run's best. */
  conclude(champion: ChampionState, spent: number, hurry: boolean, now: number, best?: Float64Array): void {
    const { island } = this;
    island.adopt(champion);
    this.concluding = true;
    this.error = undefined;
    this.steps = (function* (): Steps {
      if (!hurry) yield* island.polish(spent);
      yield* island.describe(best);
    })();
    this.proceed(now);
  }

  solution(): Solution {
    return this.island.solution();
  }

  report(inFull: boolean): IslandReport {
    const { tally, champion } = this.island.progress();
    const changed = inFull || champion.merit !== this.reportedMerit;
    this.reportedMerit = champion.merit;
    return {
      island: this.index,
      reached: this.reached,
      flagChanges: [...this.flagChanges],
      tally,
      champion: changed ? { ...champion, genomes: champion.genomes.slice(0, 1) } : undefined,
      error: this.error,
    };
  }

  save(): IslandSnapshot {
    if (!this.steps) this.snapshots.take(this.island);
    return {
      island: this.index,
      states: this.snapshots.save(),
      flagChanges: [...this.flagChanges],
      ...this.mailbox.save(),
    };
  }
}
