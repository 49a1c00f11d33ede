import { messageOf } from "../../src/errors.js";
import { Island } from "../../src/island.js";
import type { Population } from "../../src/population.js";
import type { Plan } from "../../src/problem.js";
import type { Asking, Request } from "../../src/request.js";
import type { Solution } from "../../src/result.js";
import { FINAL, OUT_OF_EVALUATIONS, STALLED } from "../../src/stop-rules.js";
import type { IslandMemory, IslandReport, StandingChange } from "../messages/islands.js";
import { History } from "./history.js";
import { Mailbox, type SendToIsland } from "./mailbox.js";

const NOBODY: readonly Population[] = [];

export function freshMemory(island: number): IslandMemory {
  return { island, states: [null], standings: [], inbox: [], outbox: [] };
}

/** Evolves an epoch, publishes its migrants, and goes on as soon as its own are in. */
export class IslandActor {
  readonly index: number;
  readonly mailbox: Mailbox;
  /** What the generation in hand waits for. */
  request: Request | undefined = undefined;
  fault: IslandReport["fault"] = undefined;
  private island: Island;
  private readonly history: History;
  private standings: StandingChange[];
  private steps: Asking | undefined = undefined;
  private beganAt = 0;
  private reached = 0;
  private concluding = false;
  private reportedMerit = Number.NaN;

  constructor(
    private readonly plan: Plan,
    memory: IslandMemory,
    send: SendToIsland,
  ) {
    this.index = memory.island;
    this.mailbox = new Mailbox(plan, send, memory);
    this.history = new History(plan, memory.states);
    this.island = new Island(plan, this.index, this.history.newest ?? undefined);
    this.standings = memory.standings;
    this.resume();
  }

  get generation(): number {
    return this.island.tally.generation;
  }

  /** It has ended an epoch, and has not begun the next. */
  get betweenEpochs(): boolean {
    return !this.steps && this.generation > 0 && this.island.atEpochEnd;
  }

  /** It goes no further, whatever it is granted. */
  get ended(): boolean {
    const final = this.plan.settings.islands === 1 ? FINAL | STALLED : FINAL;
    return this.fault !== undefined || (this.betweenEpochs && (this.island.standing & final) !== 0);
  }

  hasReached(epoch: number): boolean {
    return this.ended || (this.betweenEpochs && this.island.epoch >= epoch);
  }

  /** Begins the next generation, unless that would pass `horizon` or its migrants are not in. */
  begin(horizon: number, now: number): boolean {
    let arrivals: readonly Population[] | undefined = NOBODY;
    if (this.fault || this.concluding || horizon === 0) return false;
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
      this.fault = { epoch: this.epochInHand, message: messageOf(error) };
      return;
    }
    if (this.request) return;
    this.steps = undefined;
    if (this.concluding) return;
    this.history.afterGeneration(this.island, now - this.beganAt);
    if (this.island.atEpochEnd) this.closeEpoch();
  }

  private get epochInHand(): number {
    return Math.ceil((this.generation + (this.steps ? 1 : 0)) / this.plan.settings.migrationInterval);
  }

  private get dueEpoch(): number {
    return this.island.epoch - this.plan.settings.migrationLag;
  }

  private closeEpoch(): void {
    const { epoch, standing } = this.island;
    const spent = (standing & OUT_OF_EVALUATIONS) !== 0;
    this.reached = spent ? Number.POSITIVE_INFINITY : epoch;
    if (standing !== (this.standings.at(-1)?.standing ?? 0)) this.standings.push({ epoch, standing });
    if (this.mailbox.connected && (spent || !this.ended)) this.mailbox.publish(epoch, this.island.emigrants(), spent);
  }

  /** Takes up the island's newest state, and drops what was known of the epochs after it. */
  private resume(): void {
    this.reached = Math.floor(this.generation / this.plan.settings.migrationInterval);
    this.standings = this.standings.filter(({ epoch }) => epoch <= this.reached);
    if (this.betweenEpochs) this.closeEpoch();
  }

  askAgainForMigrants(horizon: number): void {
    if (this.betweenEpochs && !this.hasReached(horizon)) this.mailbox.askAgain(this.dueEpoch);
  }

  /** Forgets what no one can need once all islands have passed `floor`. */
  trim(floor: number): void {
    const { migrationLag } = this.plan.settings;
    this.history.trim(floor);
    this.mailbox.trim(this.history.oldestEpoch - migrationLag, floor - migrationLag);
    this.standings.splice(
      0,
      Math.max(
        0,
        this.standings.findLastIndex(({ epoch }) => epoch <= floor),
      ),
    );
  }

  /** Drops all that it did after `epoch`. It may then have to evolve up to there again. */
  rewind(epoch: number): void {
    if (this.epochInHand <= epoch) return;
    this.island = new Island(this.plan, this.index, this.history.rewind(epoch) ?? undefined);
    this.steps = undefined;
    this.request = undefined;
    this.fault = undefined;
    this.resume();
  }

  /** Begins what is left to do on the island that holds the run's best. */
  conclude(spent: number, hurry: boolean, now: number): void {
    const { island } = this;
    this.concluding = true;
    this.fault = undefined;
    this.steps = (function* (): Asking {
      if (!hurry) yield* island.polish(spent);
      yield* island.describe();
    })();
    this.proceed(now);
  }

  solution(): Solution {
    return this.island.solution();
  }

  report(inFull: boolean): IslandReport {
    const { tally, champion } = this.island.findings();
    const changed = inFull || champion.merit !== this.reportedMerit;
    this.reportedMerit = champion.merit;
    return {
      island: this.index,
      reached: this.reached,
      standings: [...this.standings],
      tally,
      champion: changed ? { ...champion, genomes: champion.genomes.slice(0, 1) } : undefined,
      fault: this.fault,
    };
  }

  save(): IslandMemory {
    if (!this.steps) this.history.take(this.island);
    return { island: this.index, states: this.history.save(), standings: [...this.standings], ...this.mailbox.save() };
  }
}
