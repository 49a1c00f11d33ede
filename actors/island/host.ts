import type { Plan } from "../../src/problem.js";
import type { Pacer } from "../../src/scoring/pacer.js";
import type { Server } from "../../src/scoring/server.js";
import { type Effort, type Grant, holderOf } from "../messages/islands.js";
import { type Message, type MessageOf, type Publish, REPEAT_MS } from "../messages/message.js";
import { subjects } from "../subjects.js";
import { IslandActor } from "./island-actor.js";
import type { RingMessage } from "./mailbox.js";
import { Rota } from "./rota.js";

/** Where a worker stands, and how it reaches the others. */
export interface Berth {
  run: string;
  worker: string;
  publish: Publish;
  effort(): Effort;
}

/** The islands that one worker holds for one term, and their dealings with the supervisor. */
export class Host {
  readonly term: number;
  private readonly islands = new Map<number, IslandActor>();
  private readonly holderOf: (island: number) => string;
  private readonly rota: Rota;
  private readonly reportEveryMs: number;
  /** Nothing is sent on the ring before the first grant, which says that every island is listening. */
  private granted = false;
  private hurried = false;
  private floor = 0;
  private lastSave = { round: 0, at: 0 };
  private reportedAt: number;
  private repeatedAt: number;
  /** The solutions that the supervisor has asked for, once it has. */
  private ending: { at: MessageOf<"solutions">["at"]; islands: IslandActor[]; sent: boolean } | undefined = undefined;

  constructor(
    plan: Plan,
    private readonly berth: Berth,
    { term, holders, islands }: MessageOf<"assign">,
    server: Server,
    private readonly pacer: Pacer,
  ) {
    this.term = term;
    this.holderOf = (island) => holderOf(island, plan.settings.islands, holders);
    this.rota = new Rota(server, pacer);
    const send = (island: number, message: RingMessage): void => this.sendToIsland(island, message);
    for (const memory of islands) this.islands.set(memory.island, new IslandActor(plan, memory, send));
    this.reportEveryMs = 50 + 0.3 * islands.length;
    this.reportedAt = pacer.now;
    this.repeatedAt = pacer.now;
  }

  get subjects(): string[] {
    return [...this.islands.keys()].map((island) => subjects.ring(this.berth.run, island));
  }

  receive(subject: string, message: Message): void {
    if (message.type === "migrants" || message.type === "want") {
      this.deliver(Number(subject.slice(subject.lastIndexOf(".") + 1)), message);
    } else if ("term" in message && message.term === this.term) {
      if (message.type === "assign") this.report(true);
      else if (message.type === "grant") this.takeGrant(message);
      else if (message.type === "finish") this.finish(message.epoch);
      else if (message.type === "conclude") this.conclude(message);
    }
  }

  /** Does a slice of work, and says whether there is more. */
  work(): boolean {
    const { rota, pacer, ending } = this;
    const more = rota.work();
    if (ending) {
      const done = ending.islands.every((actor) =>
        ending.at === "epoch" ? actor.hasReached(rota.horizon) : !actor.request,
      );
      if (!ending.sent && done) this.sendSolutions();
    } else if (pacer.now - this.repeatedAt >= REPEAT_MS) {
      this.report(true);
    } else if (rota.stirred.size > 0 && (pacer.now - this.reportedAt >= this.reportEveryMs || this.awaitsVerdict)) {
      this.report(false);
    }
    if (pacer.now - this.repeatedAt >= REPEAT_MS) {
      this.repeatedAt = pacer.now;
      for (const actor of this.islands.values()) actor.askAgainForMigrants(rota.horizon);
    }
    return more;
  }

  close(): void {
    this.rota.clear();
  }

  private get awaitsVerdict(): boolean {
    if (!this.rota.idle) return false;
    for (const actor of this.rota.stirred) if (actor.hasReached(this.rota.horizon)) return true;
    return false;
  }

  private sendToIsland(island: number, message: RingMessage): void {
    if (!this.granted) return;
    if (this.islands.has(island)) this.deliver(island, message);
    else this.berth.publish(subjects.ring(this.berth.run, island), message, this.holderOf(island));
  }

  private deliver(island: number, message: RingMessage): void {
    const actor = this.islands.get(island);
    actor?.mailbox.receive(message);
    if (actor && (!this.ending || this.ending.at === "epoch")) this.rota.wake(actor);
  }

  private takeGrant({ floor, horizon, round }: Grant): void {
    const { rota, pacer, lastSave } = this;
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
    if (round > lastSave.round || (round > 0 && round === lastSave.round && pacer.now - lastSave.at > 2 * REPEAT_MS)) {
      this.lastSave = { round, at: pacer.now };
      const islands = [...this.islands.values()].map((actor) => actor.save());
      this.tell({ type: "saved", term: this.term, worker: this.berth.worker, round, islands });
    }
  }

  private finish(epoch: number | null): void {
    const { rota, ending } = this;
    const at = epoch === null ? "halt" : "epoch";
    if (ending && (ending.at !== "epoch" || at === "epoch")) {
      if (ending.sent) this.sendSolutions();
      return;
    }
    rota.clear();
    this.ending = { at, islands: [...this.islands.values()], sent: false };
    if (epoch === null) {
      this.sendSolutions();
      return;
    }
    rota.horizon = epoch;
    for (const actor of this.islands.values()) {
      actor.rewind(epoch);
      rota.wake(actor);
    }
  }

  private conclude({ island, spent, hurry }: MessageOf<"conclude">): void {
    const actor = this.islands.get(island);
    if (!actor) return;
    if (this.ending?.at === "conclusion" && (this.ending.sent || this.hurried || !hurry)) {
      if (this.ending.sent) this.sendSolutions();
      return;
    }
    this.rota.clear();
    this.hurried = hurry;
    this.ending = { at: "conclusion", islands: [actor], sent: false };
    actor.conclude(spent, hurry, this.pacer.now);
    this.rota.wake(actor);
  }

  private sendSolutions(): void {
    const { ending, berth, term } = this;
    if (!ending) return;
    ending.sent = true;
    const fault = ending.at === "conclusion" ? ending.islands[0].fault?.message : undefined;
    const solutions = ending.islands.map((actor) => actor.solution());
    this.tell({
      type: "solutions",
      term,
      worker: berth.worker,
      effort: berth.effort(),
      at: ending.at,
      solutions,
      fault,
    });
  }

  private report(inFull: boolean): void {
    const { rota, berth, term } = this;
    const islands = [...(inFull ? this.islands.values() : rota.stirred)].map((actor) => actor.report(inFull));
    rota.stirred.clear();
    this.reportedAt = this.pacer.now;
    this.tell({ type: "report", term, worker: berth.worker, effort: berth.effort(), islands });
  }

  private tell(message: Message): void {
    this.berth.publish(subjects.supervisor(this.berth.run), message);
  }
}
