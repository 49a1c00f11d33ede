import type { Plan } from "../../src/problem.js";
import type { Pacer } from "../../src/scoring/pacer.js";
import type { Berth } from "../berth.js";
import { type Effort, type Grant, holderOf } from "../messages/islands.js";
import { type Message, type MessageOf, REPEAT_MS } from "../messages/message.js";
import { subjects } from "../subjects.js";
import { IslandActor } from "./island-actor.js";
import type { RingMessage } from "./mailbox.js";
import { Rota } from "./rota.js";
import type { Scoring } from "./scoring.js";

/** The solutions that the supervisor has asked for. */
interface Ending {
  at: MessageOf<"solutions">["at"];
  islands: IslandActor[];
  hurried: boolean;
  sent: boolean;
}

/** The islands that one worker holds for one term, and their dealings with the supervisor. */
export class Host {
  private readonly term: number;
  private readonly islands = new Map<number, IslandActor>();
  private readonly holderOf: (island: number) => string;
  private readonly rota: Rota;
  private readonly reportEveryMs: number;
  private confirmed = false;
  /** Nothing is sent on the ring before the first grant, which says that every island is listening. */
  private granted = false;
  private floor = 0;
  /** The checkpoint that was last asked for, and when it was sent. */
  private round: { number: number; sentAt: number | undefined } = { number: 0, sentAt: 0 };
  private reportedAt: number;
  private repeatedAt: number;
  private ending: Ending | undefined = undefined;

  constructor(
    plan: Plan,
    private readonly berth: Berth,
    { term, holders, islands }: MessageOf<"assign">,
    private readonly scoring: Scoring,
    private readonly pacer: Pacer,
  ) {
    this.term = term;
    this.holderOf = (island) => holderOf(island, plan.settings.islands, holders);
    this.rota = new Rota(scoring.server, pacer);
    const send = (island: number, message: RingMessage): void => this.sendToIsland(island, message);
    for (const memory of islands) this.islands.set(memory.island, new IslandActor(plan, memory, send));
    this.reportEveryMs = 50 + 0.3 * islands.length;
    this.reportedAt = pacer.now;
    this.repeatedAt = pacer.now;
  }

  get subjects(): string[] {
    return [...this.islands.keys()].map((island) => subjects.ring(this.berth.run, island));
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
    const { rota, pacer, scoring } = this;
    const from = pacer.now;
    const more = rota.work();
    pacer.look();
    scoring.afterSlice(pacer.now - from);
    const repeating = pacer.now - this.repeatedAt >= REPEAT_MS;
    if (this.ending) this.answerWhenDone(this.ending);
    else this.keepSupervisorPosted(repeating);
    if (repeating) {
      this.repeatedAt = pacer.now;
      for (const actor of this.islands.values()) actor.askAgainForMigrants(rota.horizon);
    }
    return more;
  }

  close(): void {
    this.rota.clear();
  }

  private keepSupervisorPosted(repeating: boolean): void {
    const { rota, pacer, round } = this;
    if (!this.confirmed && this.scoring.dispatcher?.staffed === false) return;
    if (repeating || !this.confirmed) this.report(true);
    else if (rota.stirred.size > 0 && (pacer.now - this.reportedAt >= this.reportEveryMs || this.awaitsVerdict)) {
      this.report(false);
    }
    this.confirmed = true;
    if (round.sentAt !== undefined || (rota.parked && !rota.idle)) return;
    round.sentAt = pacer.now;
    const islands = [...this.islands.values()].map((actor) => actor.save());
    this.tell({ type: "saved", ...this.signature, round: round.number, islands });
  }

  private get awaitsVerdict(): boolean {
    if (!this.rota.idle) return false;
    for (const actor of this.rota.stirred) if (actor.hasReached(this.rota.horizon)) return true;
    return false;
  }

  private sendToIsland(island: number, message: RingMessage): void {
    if (!this.granted) return;
    // Where evaluators score, an epoch is slow, and the ring may as well be seen on the bus.
    if (this.islands.has(island) && !this.scoring.dispatcher) this.deliver(island, message);
    else this.berth.publish(subjects.ring(this.berth.run, island), message, this.holderOf(island));
  }

  private deliver(island: number, message: RingMessage): void {
    const actor = this.islands.get(island);
    actor?.mailbox.receive(message);
    if (actor && (!this.ending || this.ending.at === "epoch")) this.rota.wake(actor);
  }

  private takeGrant({ floor, horizon, round, park }: Grant): void {
    const { rota, pacer } = this;
    if (this.ending) return;
    const first = !this.granted && horizon > 0;
    this.granted ||= first;
    // Last first: the last island's migrants have furthest to go, and then travel while the others work.
    for (const actor of [...this.islands.values()].reverse()) {
      if (floor > this.floor) actor.trim(floor);
      if (first) actor.mailbox.publishAgain();
      if (horizon > rota.horizon) rota.wake(actor);
    }
    this.floor = Math.max(this.floor, floor);
    rota.horizon = Math.max(rota.horizon, horizon);
    rota.parked ||= park;
    const lost = round === this.round.number && pacer.now - (this.round.sentAt ?? pacer.now) > 2 * REPEAT_MS;
    if (round > this.round.number || (round > 0 && lost)) this.round = { number: round, sentAt: undefined };
  }

  private finish(epoch: number | null): void {
    const { rota, ending } = this;
    const at = epoch === null ? "halt" : "epoch";
    if (ending && (ending.at !== "epoch" || at === "epoch")) {
      ending.sent = false;
      return;
    }
    rota.clear();
    this.ending = { at, islands: [...this.islands.values()], hurried: false, sent: false };
    if (epoch === null) return;
    rota.horizon = epoch;
    for (const actor of this.islands.values()) {
      actor.rewind(epoch);
      rota.wake(actor);
    }
  }

  private conclude({ island, spent, hurry }: MessageOf<"conclude">): void {
    const { ending, rota } = this;
    const actor = this.islands.get(island);
    if (!actor) return;
    if (ending?.at === "conclusion" && (!actor.request || ending.hurried || !hurry)) {
      ending.sent = false;
      return;
    }
    rota.clear();
    this.ending = { at: "conclusion", islands: [actor], hurried: hurry, sent: false };
    actor.conclude(spent, hurry, this.pacer.now);
    rota.wake(actor);
  }

  private answerWhenDone(ending: Ending): void {
    const { at, islands, sent } = ending;
    const done = (actor: IslandActor): boolean =>
      at === "epoch" ? actor.hasReached(this.rota.horizon) : !actor.request;
    if (sent || (at !== "halt" && !islands.every(done))) return;
    ending.sent = true;
    const solutions = islands.map((actor) => actor.solution());
    const rest =
      at === "conclusion"
        ? { islands: [], fault: islands[0].fault?.message }
        : { islands: islands.map((actor) => actor.save()) };
    this.tell({ type: "solutions", ...this.signature, at, solutions, ...rest });
  }

  private report(inFull: boolean): void {
    const { rota } = this;
    const islands = [...(inFull ? this.islands.values() : rota.stirred)].map((actor) => actor.report(inFull));
    rota.stirred.clear();
    this.reportedAt = this.pacer.now;
    this.tell({ type: "report", ...this.signature, islands });
  }

  private get signature(): { term: number; worker: string; efforts: Effort[] } {
    return { term: this.term, worker: this.berth.worker, efforts: this.scoring.efforts() };
  }

  private tell(message: Message): void {
    this.berth.publish(subjects.supervisor(this.berth.run), message);
  }
}
