import type { TimeSlice } from "../../src/evaluation/time-slice.js";
import type { Plan } from "../../src/problem/plan.js";
import { holderOf, type IslandSnapshot } from "../messages/islands.js";
import { type Message, type MessageOf, REPEAT_MS, routineSpacingMs } from "../messages/message.js";
import { subjects } from "../messages/subjects.js";
import type { WorkerContext } from "../worker-context.js";
import { IslandActor } from "./island-actor.js";
import type { RingMessage } from "./mailbox.js";
import { IslandScheduler } from "./scheduler.js";
import type { Scoring } from "./scoring.js";

/** Reports take the processor from the evaluations, so each worker sends fewer where there are more workers. */
const REPORT_MS_A_HOLDER = 12;
const MOST_REPORT_MS = 250;

/** A group goes through these states from the top down, and may skip any. */
type State =
  /** The group has its islands, and has not yet told the supervisor so. */
  | { name: "assigned" }
  /** The group waits for the first grant, which says that every island is listening on the ring. */
  | { name: "confirmed" }
  | { name: "evolving" }
  /** The run is halting, and the group waits for the evaluations in flight, of which it has `reported` this many. */
  | { name: "draining"; reported: number }
  | Ending;

/** The supervisor has asked for solutions, and they are `sent` once for each time that it asks. */
type Ending = { sent: boolean } & (
  | { name: "epoch"; epoch: number }
  | { name: "halt" }
  | { name: "conclusion"; actor: IslandActor; hurried: boolean; afterHalt: boolean }
);

/** Every message to the supervisor has these fields. */
type Signature = Omit<MessageOf<"saved">, "type" | "round" | "islands">;

/** Holds the islands of one worker for one term, and exchanges their messages with the supervisor. */
export class IslandGroup {
  private state: State = { name: "assigned" };
  private readonly term: number;
  private revision: number | undefined;
  private readonly master: boolean;
  private readonly islands = new Map<number, IslandActor>();
  private readonly holderOf: (island: number) => string | undefined;
  private readonly scheduler: IslandScheduler;
  private readonly reportEveryMs: number;
  /** Where many workers hold islands, each repeats itself less often by this much. */
  private readonly routineMs: number;
  private committedEpoch = 0;
  /** The supervisor last asked for the checkpoint of this number, and the group sent its part at `sentAt`. */
  private round: { number: number; sentAt: number | undefined } = { number: 0, sentAt: 0 };
  private reportedAt: number;
  private repeatedAt: number;
  private askedAt: number;
  /** A message to the supervisor is waiting for the journal. */
  private storing = false;

  constructor(
    private readonly plan: Plan,
    private readonly context: WorkerContext,
    { term, revision, master, holders, directory, islands }: MessageOf<"assign">,
    private readonly scoring: Scoring,
    private readonly slice: TimeSlice,
  ) {
    this.term = term;
    this.revision = revision;
    this.master = master;
    this.holderOf = (island) => directory && holderOf(island, plan.settings.islands, directory);
    this.scheduler = new IslandScheduler(scoring.handler, slice, plan.settings.parallel !== null);
    for (const snapshot of islands) this.add(snapshot);
    this.routineMs = routineSpacingMs(holders);
    this.reportEveryMs = Math.max(
      50 + 0.3 * islands.length,
      Math.min(MOST_REPORT_MS, REPORT_MS_A_HOLDER * holders),
      this.routineMs,
    );
    this.reportedAt = slice.now;
    this.repeatedAt = slice.now;
    this.askedAt = slice.now;
  }

  get subjects(): string[] {
    return [...this.islands.keys()].map((island) => subjects.ring(this.context.run, island));
  }

  /** Lets the islands work for a slice, and says whether there is more to do. */
  work(): boolean {
    return this.scheduler.work();
  }

  /** Tells the supervisor that the group holds its islands. */
  confirm(): void {
    if (this.state.name !== "assigned") return;
    this.state = { name: "confirmed" };
    this.report(true);
  }

  /** Takes on more islands while its own go on, and says whether the assignment allows that. */
  adopt({ revision, adds, islands }: MessageOf<"assign">): boolean {
    const { scheduler, scoring } = this;
    if (this.state.name !== "evolving" || revision === undefined || adds !== (this.revision ?? this.term)) return false;
    const snapshots = islands.filter(({ island }) => !this.islands.has(island));
    this.revision = revision;
    scoring.journal?.revise(revision);
    scoring.journal?.adopt(snapshots);
    for (const snapshot of snapshots) scheduler.wake(this.add(snapshot));
    this.context.listen(this.subjects);
    this.report(true);
    return true;
  }

  /** Sends what is due after a slice of work. Now and then it also repeats what may have been lost. */
  sendNews(): void {
    if (this.state.name === "draining" && this.scoring.inFlight === 0) this.halt();
    const { state, slice, scheduler } = this;
    if (state.name === "assigned") return;
    const repeating = slice.now - this.repeatedAt >= Math.max(REPEAT_MS, this.routineMs);
    if ("sent" in state) this.sendSolutions(state);
    else if (state.name === "draining") {
      if (repeating || state.reported !== this.scoring.inFlight) this.report(true);
      state.reported = this.scoring.inFlight;
    } else {
      const due = slice.now - this.reportedAt >= this.reportEveryMs;
      if (repeating || (scheduler.dirty.size > 0 && (due || this.awaitsVerdict))) this.report(repeating);
      this.sendCheckpoint();
    }
    if (repeating) this.repeatedAt = slice.now;
    if (slice.now - this.askedAt < REPEAT_MS) return;
    this.askedAt = slice.now;
    for (const actor of this.islands.values()) actor.askAgainForMigrants(scheduler.horizon);
  }

  close(): void {
    this.scheduler.clear();
  }

  onRingMessage(subject: string, message: RingMessage): void {
    this.deliver(Number(subject.slice(subject.lastIndexOf(".") + 1)), message);
  }

  onGrant({ committedEpoch, keptEpoch = committedEpoch, horizon, round, park }: MessageOf<"grant">): void {
    const { scheduler, slice, state } = this;
    if ("sent" in state || state.name === "draining") return;
    const first = state.name !== "evolving" && horizon > 0;
    if (first) this.state = { name: "evolving" };
    // The last island goes first, since its migrants have furthest to go, and then travel while the others work.
    for (const actor of [...this.islands.values()].reverse()) {
      if (committedEpoch > this.committedEpoch) actor.trim(committedEpoch, keptEpoch);
      if (first) actor.mailbox.publishAgain();
      if (horizon > scheduler.horizon) scheduler.wake(actor);
    }
    this.committedEpoch = Math.max(this.committedEpoch, committedEpoch);
    scheduler.horizon = Math.max(scheduler.horizon, horizon);
    scheduler.parked ||= park;
    const waitedMs = slice.now - (this.round.sentAt ?? slice.now);
    const lost = round === this.round.number && waitedMs > 2 * REPEAT_MS + this.routineMs;
    if (round > this.round.number || (round > 0 && lost)) this.round = { number: round, sentAt: undefined };
  }

  onFinish({ epoch, drain }: MessageOf<"finish">): void {
    const { scheduler, scoring, state } = this;
    const mayHalt = state.name === "epoch" || (state.name === "conclusion" && !state.afterHalt);
    if ("sent" in state && (!mayHalt || epoch !== null)) {
      state.sent = false;
      return;
    }
    if (epoch !== null && state.name === "draining") return;
    if (epoch !== null) this.goToEndOf(epoch);
    else if (!drain) this.halt();
    else if (state.name !== "draining") {
      this.state = { name: "draining", reported: 0 };
      scheduler.parked = true;
      scoring.draining = true;
    }
  }

  onConclude({ revision, island, spent, hurry, champion, best }: MessageOf<"conclude">): void {
    const { state, scheduler } = this;
    const actor = this.islands.get(island);
    if (!actor || state.name === "draining") return;
    if (state.name === "conclusion" && (!actor.request || state.hurried || !hurry)) {
      state.sent = false;
      return;
    }
    const afterHalt = state.name === "conclusion" ? state.afterHalt : state.name === "halt";
    this.enter({ name: "conclusion", actor, hurried: hurry, afterHalt, sent: false });
    this.scoring.beginConclusion();
    if (revision !== undefined) this.scoring.journal?.revise(revision);
    actor.conclude(champion, spent, hurry, this.slice.now, best);
    scheduler.wake(actor);
  }

  private add(snapshot: IslandSnapshot): IslandActor {
    const actor = new IslandActor(this.plan, snapshot, (island, message) => this.sendToIsland(island, message));
    this.islands.set(snapshot.island, actor);
    return actor;
  }

  /** Gives up on all that is being scored, and goes into the state `ending`. */
  private enter(ending: Ending): void {
    this.scheduler.clear();
    this.scoring.beginEnding();
    this.state = ending;
  }

  private halt(): void {
    this.enter({ name: "halt", sent: false });
  }

  private goToEndOf(epoch: number): void {
    const { scheduler } = this;
    this.enter({ name: "epoch", epoch, sent: false });
    scheduler.horizon = epoch;
    for (const actor of this.islands.values()) {
      if (actor.rewind(epoch)) this.scoring.journal?.rewind(actor.index);
      scheduler.wake(actor);
    }
  }

  /** The islands are evolving, or are on their way to the end of the run's last epoch. */
  private get onRing(): boolean {
    return this.state.name === "evolving" || this.state.name === "epoch";
  }

  /** An island has come to the horizon and none can go on, so a late report would leave the worker idle. */
  private get awaitsVerdict(): boolean {
    const { idle, dirty, horizon } = this.scheduler;
    return idle && [...dirty].some((actor) => actor.hasReached(horizon));
  }

  private sendToIsland(island: number, message: RingMessage): void {
    if (!this.onRing) return;
    // A master's epochs are slow, so its migrants may as well go over the bus, where they can be watched.
    if (this.islands.has(island) && !this.master) this.deliver(island, message);
    else this.context.publish(subjects.ring(this.context.run, island), message, this.holderOf(island));
  }

  private deliver(island: number, message: RingMessage): void {
    const actor = this.islands.get(island);
    actor?.mailbox.receive(message);
    if (actor && this.onRing) this.scheduler.wake(actor);
  }

  private report(inFull: boolean): void {
    const { scheduler } = this;
    const islands = [...(inFull ? this.islands.values() : scheduler.dirty)].map((actor) => actor.report(inFull));
    scheduler.dirty.clear();
    this.reportedAt = this.slice.now;
    const { ofMaster, doubting } = this.scoring;
    this.tell({ type: "report", ...this.signature(true), islands, ...ofMaster, ...(doubting && { doubting }) });
  }

  private sendCheckpoint(): void {
    const { round, scheduler, scoring } = this;
    scoring.draining ||= scheduler.parked && scoring.journalsSlowWork;
    const settled = !scheduler.parked || scheduler.idle || (scoring.draining && scoring.inFlight === 0);
    if (round.sentAt !== undefined || !settled || this.storing) return;
    round.sentAt = this.slice.now;
    this.tellOnceStored({ type: "saved", ...this.signature(), round: round.number, islands: this.save() });
  }

  private save(): IslandSnapshot[] {
    const { journal } = this.scoring;
    return [...this.islands.values()].map((actor) => {
      const snapshot = actor.save();
      return journal ? { ...snapshot, journal: journal.save(snapshot) } : snapshot;
    });
  }

  private sendSolutions(ending: Ending): void {
    if (ending.sent || this.storing) return;
    const actors = ending.name === "conclusion" ? [ending.actor] : [...this.islands.values()];
    if (ending.name === "epoch" && !actors.every((actor) => actor.hasReached(ending.epoch))) return;
    if (ending.name === "conclusion" && ending.actor.request) return;
    ending.sent = true;
    const solutions = actors.map((actor) => actor.solution());
    const rest =
      ending.name === "conclusion" ? { islands: [], error: ending.actor.error?.message } : { islands: this.save() };
    this.tellOnceStored({ type: "solutions", ...this.signature(), at: ending.name, solutions, ...rest });
  }

  private signature(routine = false): Signature {
    const { term, revision, context, scoring } = this;
    const { inFlight, journal } = scoring;
    return {
      term,
      ...(revision !== undefined && { revision }),
      worker: context.worker,
      usages: scoring.usages(routine),
      inFlight,
      wholeHistory: journal?.whole ?? false,
    };
  }

  /** A checkpoint or a result must never count an evaluation that the history lacks. */
  private tellOnceStored(message: Message): void {
    this.storing = true;
    this.scoring.whenStored(() => {
      this.storing = false;
      this.tell(message);
      this.context.wake();
    });
  }

  private tell(message: Message): void {
    this.context.publish(subjects.supervisor(this.context.run), message);
  }
}
