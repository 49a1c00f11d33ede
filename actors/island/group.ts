import type { TimeSlice } from "../../src/evaluation/time-slice.js";
import type { Plan } from "../../src/problem/plan.js";
import { type Grant, holderOf, type WorkerUsage } from "../messages/islands.js";
import { type Message, type MessageOf, REPEAT_MS } from "../messages/message.js";
import { subjects } from "../messages/subjects.js";
import type { WorkerContext } from "../worker-context.js";
import { IslandActor } from "./island-actor.js";
import type { RingMessage } from "./mailbox.js";
import { IslandScheduler } from "./scheduler.js";
import type { Scoring } from "./scoring.js";

/** The solutions that the supervisor has asked for. */
interface Ending {
  at: MessageOf<"solutions">["at"];
  islands: IslandActor[];
  hurried: boolean;
  sent: boolean;
}

/** The islands that one worker holds for one term, and their dealings with the supervisor. */
export class IslandGroup {
  private readonly term: number;
  private readonly islands = new Map<number, IslandActor>();
  private readonly holderOf: (island: number) => string;
  private readonly scheduler: IslandScheduler;
  private readonly reportEveryMs: number;
  private confirmed = false;
  /** Nothing is sent on the ring before the first grant, which says that every island is listening. */
  private granted = false;
  private committedEpoch = 0;
  /** The checkpoint that was last asked for, and when it was sent. */
  private round: { number: number; sentAt: number | undefined } = { number: 0, sentAt: 0 };
  private reportedAt: number;
  private repeatedAt: number;
  private ending: Ending | undefined = undefined;

  constructor(
    plan: Plan,
    private readonly context: WorkerContext,
    { term, holders, islands }: MessageOf<"assign">,
    private readonly scoring: Scoring,
    private readonly slice: TimeSlice,
  ) {
    this.term = term;
    this.holderOf = (island) => holderOf(island, plan.settings.islands, holders);
    this.scheduler = new IslandScheduler(scoring.handler, slice);
    const send = (island: number, message: RingMessage): void => this.sendToIsland(island, message);
    for (const snapshot of islands) this.islands.set(snapshot.island, new IslandActor(plan, snapshot, send));
    this.reportEveryMs = 50 + 0.3 * islands.length;
    this.reportedAt = slice.now;
    this.repeatedAt = slice.now;
  }

  get subjects(): string[] {
    return [...this.islands.keys()].map((island) => subjects.ring(this.context.run, island));
  }

  /** Only for messages of its own term, and those that name none. */
  receive(subject: string, message: Message): void {
    if (message.type === "migrants" || message.type === "want") {
      this.deliver(Number(subject.slice(subject.lastIndexOf(".") + 1)), message);
    } else if (message.type === "grant") this.takeGrant(message);
    else if (message.type === "finish") this.finish(message.epoch);
    else if (message.type === "conclude") this.conclude(message);
    else if (message.type === "learnt") this.scoring.learn(message);
    else this.scoring.dispatcher?.receive(message);
  }

  /** Does a slice of work, and says whether there is more. */
  work(): boolean {
    const { scheduler, slice, scoring } = this;
    const from = slice.now;
    const more = scheduler.work();
    slice.look();
    scoring.afterSlice(slice.now - from);
    const repeating = slice.now - this.repeatedAt >= REPEAT_MS;
    if (this.ending) this.answerWhenDone(this.ending);
    else this.keepSupervisorPosted(repeating);
    if (repeating) {
      this.repeatedAt = slice.now;
      for (const actor of this.islands.values()) actor.askAgainForMigrants(scheduler.horizon);
    }
    return more;
  }

  close(): void {
    this.scheduler.clear();
  }

  private keepSupervisorPosted(repeating: boolean): void {
    const { scheduler, slice, round } = this;
    if (!this.confirmed && this.scoring.dispatcher?.hasEvaluators === false) return;
    if (repeating || !this.confirmed) this.report(true);
    else if (scheduler.dirty.size > 0 && (slice.now - this.reportedAt >= this.reportEveryMs || this.awaitsVerdict)) {
      this.report(false);
    }
    this.confirmed = true;
    if (round.sentAt !== undefined || (scheduler.parked && !scheduler.idle)) return;
    round.sentAt = slice.now;
    const islands = [...this.islands.values()].map((actor) => actor.save());
    this.tell({ type: "saved", ...this.signature, round: round.number, islands });
  }

  private get awaitsVerdict(): boolean {
    if (!this.scheduler.idle) return false;
    for (const actor of this.scheduler.dirty) if (actor.hasReached(this.scheduler.horizon)) return true;
    return false;
  }

  private sendToIsland(island: number, message: RingMessage): void {
    if (!this.granted) return;
    // Where evaluators score, an epoch is slow, and the ring may as well be seen on the bus.
    if (this.islands.has(island) && !this.scoring.dispatcher) this.deliver(island, message);
    else this.context.publish(subjects.ring(this.context.run, island), message, this.holderOf(island));
  }

  private deliver(island: number, message: RingMessage): void {
    const actor = this.islands.get(island);
    actor?.mailbox.receive(message);
    if (actor && (!this.ending || this.ending.at === "epoch")) this.scheduler.wake(actor);
  }

  private takeGrant({ committedEpoch, horizon, round, park }: Grant): void {
    const { scheduler, slice } = this;
    if (this.ending) return;
    const first = !this.granted && horizon > 0;
    this.granted ||= first;
    // Last first: the last island's migrants have furthest to go, and then travel while the others work.
    for (const actor of [...this.islands.values()].reverse()) {
      if (committedEpoch > this.committedEpoch) actor.trim(committedEpoch);
      if (first) actor.mailbox.publishAgain();
      if (horizon > scheduler.horizon) scheduler.wake(actor);
    }
    this.committedEpoch = Math.max(this.committedEpoch, committedEpoch);
    scheduler.horizon = Math.max(scheduler.horizon, horizon);
    scheduler.parked ||= park;
    const lost = round === this.round.number && slice.now - (this.round.sentAt ?? slice.now) > 2 * REPEAT_MS;
    if (round > this.round.number || (round > 0 && lost)) this.round = { number: round, sentAt: undefined };
  }

  private finish(epoch: number | null): void {
    const { scheduler, ending } = this;
    const at = epoch === null ? "halt" : "epoch";
    if (ending && (ending.at !== "epoch" || at === "epoch")) {
      ending.sent = false;
      return;
    }
    scheduler.clear();
    this.ending = { at, islands: [...this.islands.values()], hurried: false, sent: false };
    if (epoch === null) return;
    scheduler.horizon = epoch;
    for (const actor of this.islands.values()) {
      actor.rewind(epoch);
      scheduler.wake(actor);
    }
  }

  private conclude({ island, spent, hurry }: MessageOf<"conclude">): void {
    const { ending, scheduler } = this;
    const actor = this.islands.get(island);
    if (!actor) return;
    if (ending?.at === "conclusion" && (!actor.request || ending.hurried || !hurry)) {
      ending.sent = false;
      return;
    }
    scheduler.clear();
    this.ending = { at: "conclusion", islands: [actor], hurried: hurry, sent: false };
    actor.conclude(spent, hurry, this.slice.now);
    scheduler.wake(actor);
  }

  private answerWhenDone(ending: Ending): void {
    const { at, islands, sent } = ending;
    const done = (actor: IslandActor): boolean =>
      at === "epoch" ? actor.hasReached(this.scheduler.horizon) : !actor.request;
    if (sent || (at !== "halt" && !islands.every(done))) return;
    ending.sent = true;
    const solutions = islands.map((actor) => actor.solution());
    const rest =
      at === "conclusion"
        ? { islands: [], error: islands[0].error?.message }
        : { islands: islands.map((actor) => actor.save()) };
    this.tell({ type: "solutions", ...this.signature, at, solutions, ...rest });
  }

  private report(inFull: boolean): void {
    const { scheduler } = this;
    const islands = [...(inFull ? this.islands.values() : scheduler.dirty)].map((actor) => actor.report(inFull));
    scheduler.dirty.clear();
    this.reportedAt = this.slice.now;
    this.tell({ type: "report", ...this.signature, islands });
  }

  private get signature(): { term: number; worker: string; usages: WorkerUsage[] } {
    return { term: this.term, worker: this.context.worker, usages: this.scoring.usages() };
  }

  private tell(message: Message): void {
    this.context.publish(subjects.supervisor(this.context.run), message);
  }
}
