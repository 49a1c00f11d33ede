import { evolutionSeconds } from "../../src/budget.js";
import { RunError } from "../../src/errors.js";
import { assembleResult, type Solution } from "../../src/result.js";
import { islandSize } from "../../src/settings/resolve.js";
import type { StopReason } from "../../src/stop-rules.js";
import { freshMemory } from "../island/island-actor.js";
import { type Message, type MessageOf, type Publish, REPEAT_MS } from "../messages/message.js";
import type { Brief, NodeInfo, Outcome } from "../messages/runs.js";
import { subjects } from "../subjects.js";
import { Harvest } from "./harvest.js";
import { LayoutChooser } from "./layout.js";
import { Ledger } from "./ledger.js";
import { progressOf } from "./progress.js";
import { Roster } from "./roster.js";
import { type Checkpoint, Term } from "./term.js";

const PROGRESS_MS = 100;
const PACE_MS = 50;
/** A run whose client has been silent this long stops, as no one could get its result. */
const ABANDONED_MS = 30_000;

/** Places the islands, tracks their epochs, applies the stop rules, and assembles the result. */
export class Supervisor {
  /** It has nothing more to say. */
  closed = false;
  outcome: Outcome | undefined = undefined;
  private readonly roster = new Roster();
  private readonly ledger: Ledger;
  private readonly chooser: LayoutChooser;
  private readonly checkpointSpacingMs: number;
  private checkpoint: Checkpoint;
  private term: Term | undefined = undefined;
  private terms = 0;
  private harvest: Harvest | undefined = undefined;
  private rosterSeen = -1;
  /** The islands are to be placed anew at the next checkpoint. */
  private regrouping = false;
  /** When the islands first got leave to start. */
  private began: number | undefined = undefined;
  private pace: { at: number; judged: number; busyMs: number } | undefined = undefined;
  private readonly last: { repeat: number; progress: number; checkpoint: number; client: number };

  constructor(
    private readonly brief: Brief,
    nodes: NodeInfo[],
    private readonly publish: Publish,
    private now: number,
  ) {
    const { settings, genome } = brief.outline;
    for (const node of nodes) this.roster.hear(node, now);
    this.ledger = new Ledger(settings.islands);
    this.chooser = new LayoutChooser(brief.mode);
    this.checkpoint = { floor: 0, islands: this.ledger.entries.map((_, island) => freshMemory(island)) };
    this.checkpointSpacingMs = 2000 + 2e-3 * settings.islands * islandSize(settings) * genome.length;
    this.last = { repeat: now, progress: Number.NEGATIVE_INFINITY, checkpoint: now, client: now };
    this.tick(now);
  }

  receive(message: Message, now: number): void {
    this.step(now, () => {
      if (message.type === "attend") this.attend(message.wish);
      if (this.outcome) return;
      if (message.type === "presence" && message.leaving) this.roster.remove(message.node.id);
      else if (message.type === "presence") this.roster.hear(message.node, now);
      else if (message.type === "broken") this.fail(message);
      else if (message.type === "report" || message.type === "saved" || message.type === "solutions") {
        if (message.term === this.term?.number && this.term.holdings.has(message.worker)) this.hear(this.term, message);
      }
    });
  }

  tick(now: number): void {
    this.step(now, () => {
      const { last } = this;
      const abandoned = now - last.client > ABANDONED_MS;
      if (this.outcome) {
        this.closed ||= abandoned;
        return;
      }
      this.roster.dropSilent(now);
      if (abandoned) this.halt("stopped");
      const { settings } = this.brief.outline;
      if (this.seconds >= evolutionSeconds(settings)) this.halt("time", this.seconds >= (settings.timeLimit ?? 0));
      if (this.roster.version !== this.rosterSeen) this.followRoster();
      if (!this.harvest && now - last.checkpoint >= this.checkpointSpacingMs) this.term?.beginCheckpoint();
      this.harvest?.tick(now);
      if (now - last.repeat >= REPEAT_MS) {
        last.repeat = now;
        this.term?.repeat(now);
        this.harvest?.repeat();
      }
      if (now - last.progress >= PROGRESS_MS) this.showProgress();
    });
  }

  /** Ends the run for a reason from outside. */
  abandon(reason: string): void {
    if (!this.outcome) this.end({ type: "failed", reason });
  }

  private step(now: number, act: () => void): void {
    // Others are not to blame for a silence in which this process was suspended.
    if (now - this.now > 2 * REPEAT_MS) {
      this.last.client = now;
      this.roster.excuse(now);
    }
    this.now = now;
    try {
      act();
      if (this.harvest?.done && !this.outcome) this.succeed(this.harvest);
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.end({ type: "failed", reason: error.message });
    }
  }

  private get seconds(): number {
    return (this.now - (this.began ?? this.now)) / 1000;
  }

  private hear(term: Term, message: MessageOf<"report" | "saved" | "solutions">): void {
    if (message.type !== "saved") this.roster.credit(message.worker, message.effort);
    if (message.type === "solutions") this.harvest?.collect(message, this.now);
    else if (this.harvest) return;
    else if (message.type === "report") this.track(term, message);
    else this.keep(term.collect(message));
  }

  private track(term: Term, { worker, islands }: MessageOf<"report">): void {
    const { ledger, now } = this;
    for (const report of islands) ledger.enter(report);
    term.confirm(worker, now);
    if (term.underWay) this.began ??= now;
    const judged = ledger.judged;
    const verdict = ledger.judge();
    if (verdict) this.harvest = new Harvest(term, verdict.stop, verdict.epoch, this.knownSolutions(), now);
    else if (ledger.judged > judged) {
      term.advance(ledger.judged, now);
      this.measurePace(term);
    }
  }

  private measurePace(term: Term): void {
    const { pace, now } = this;
    if (pace && now - pace.at < PACE_MS) return;
    this.pace = { at: now, judged: this.ledger.judged, busyMs: this.roster.busyMs };
    if (!pace || this.regrouping || this.spreadOver().length < 2) return;
    const epochMs = (now - pace.at) / (this.pace.judged - pace.judged);
    const busy = (this.pace.busyMs - pace.busyMs) / (now - pace.at) / term.holdings.size;
    if (this.chooser.reconsider({ now, epochMs, busy })) this.regroup();
  }

  private keep(checkpoint: Checkpoint | undefined): void {
    if (!checkpoint) return;
    this.checkpoint = checkpoint;
    this.last.checkpoint = this.now;
    if (this.regrouping) this.place();
  }

  private spreadOver(): string[] {
    return this.roster.workers(Math.min(this.ledger.entries.length, this.brief.workers ?? Number.POSITIVE_INFINITY));
  }

  private wantedWorkers(): string[] {
    return this.chooser.layout === "gathered" ? this.roster.workers(1) : this.spreadOver();
  }

  private followRoster(): void {
    this.rosterSeen = this.roster.version;
    if (this.harvest?.halting) return;
    const workers = [...(this.term?.holdings.keys() ?? [])];
    if (workers.length === 0 || !workers.every((worker) => this.roster.has(worker))) this.place();
    else if (this.wantedWorkers().length > workers.length && !this.harvest) this.regroup();
  }

  /** Moves the islands without losing their work. */
  private regroup(): void {
    this.regrouping = true;
    this.term?.beginCheckpoint();
  }

  /** Starts every island from the last checkpoint. They come to the same result from any of them. */
  private place(): void {
    const { brief, checkpoint, publish, now } = this;
    const workers = this.wantedWorkers();
    const { migrationLag } = brief.outline.settings;
    this.ledger.restart(checkpoint.floor);
    this.harvest = undefined;
    this.pace = undefined;
    this.regrouping = false;
    this.last.checkpoint = now;
    this.term =
      workers.length > 0
        ? new Term(brief.run, ++this.terms, checkpoint, workers, migrationLag, publish, now)
        : undefined;
  }

  private attend(wish: MessageOf<"attend">["wish"]): void {
    this.last.client = this.now;
    if (wish === "close") this.closed = this.outcome !== undefined;
    else if (this.outcome && this.now - this.last.repeat >= 2 * REPEAT_MS) this.end(this.outcome);
    else if (wish === "stop" && !this.outcome) this.halt("stopped");
  }

  private halt(stop: StopReason, hurry = true): void {
    const { harvest, now } = this;
    if (!harvest?.concluding && !harvest?.halting)
      this.harvest = new Harvest(this.term, stop, null, this.knownSolutions(), now);
    if (hurry) this.harvest?.hurry(now);
  }

  /** From the islands' last reports, with their traces as of the last checkpoint. */
  private knownSolutions(): Solution[] {
    return this.ledger.entries.map(({ tally, champion }, island) => {
      const trace = this.checkpoint.islands[island].states.at(-1)?.trace.cells ?? new Float64Array(0);
      return { island, tally, champion, trace };
    });
  }

  private showProgress(): void {
    const { brief, ledger, term } = this;
    this.last.progress = this.now;
    const progress = progressOf(ledger.entries, brief.outline.goal, [...(term?.holdings.keys() ?? [])], this.seconds);
    this.publish(subjects.events(brief.run), { type: "progress", ...progress });
  }

  private fail({ worker, reason }: MessageOf<"broken">): never {
    throw new RunError(`on node ${this.roster.nameOf(worker)}, ${reason}`);
  }

  private succeed({ solutions, stop }: Harvest): void {
    const workers = this.roster.costs();
    const cost = { seconds: this.seconds, calls: workers.reduce((sum, { calls }) => sum + calls, 0), workers };
    this.end({ type: "result", result: assembleResult(this.brief.outline, solutions, stop, cost) });
  }

  private end(outcome: Outcome): void {
    this.outcome = outcome;
    this.last.repeat = this.now;
    this.publish(subjects.allWorkers(this.brief.run), { type: "end" });
    this.publish(subjects.events(this.brief.run), outcome);
  }
}
