import { evolutionSeconds } from "../../src/budget.js";
import { RunError } from "../../src/errors.js";
import { assembleResult, type Solution } from "../../src/result.js";
import type { Checkpoint } from "../messages/checkpoint.js";
import { type Message, type MessageOf, type Publish, REPEAT_MS } from "../messages/message.js";
import type { Brief, NodeInfo, Outcome, Status, Wish } from "../messages/runs.js";
import { subjects } from "../subjects.js";
import { type Cause, Harvest } from "./harvest.js";
import { Ledger } from "./ledger.js";
import { Placer } from "./placer.js";
import { progressOf, statusOf } from "./progress.js";
import { checkpointSpacingMs, firstCheckpoint } from "./resumption.js";
import { Roster } from "./roster.js";
import { Term } from "./term.js";
import { Timesheet } from "./timesheet.js";

const PROGRESS_MS = 100;
/** Every term of a later supervisor has a higher number than any of an earlier one. */
const TERMS_A_REIGN = 2 ** 20;
const MOST_STEWARD_DEATHS = 3;

/** What a supervisor starts from. */
export interface Accession {
  brief: Brief;
  /** Counts the run's supervisors. */
  reign: number;
  checkpoint: Checkpoint | undefined;
  nodes: NodeInfo[];
}

/** Places the islands, tracks their epochs, applies the stop rules, and assembles the result. */
export class Supervisor {
  /** Whoever runs the supervisor stores this whenever it is a new one, and the outcome once there is one. */
  checkpoint: Checkpoint;
  outcome: Outcome | undefined = undefined;
  private readonly brief: Brief;
  private readonly roster: Roster;
  private readonly placer: Placer;
  private readonly ledger: Ledger;
  private readonly timesheet: Timesheet;
  private readonly checkpointSpacingMs: number;
  private readonly last: { repeat: number; progress: number; checkpoint: number; roster: number };
  private term: Term | undefined = undefined;
  private termNumber: number;
  private harvest: Harvest | undefined = undefined;
  /** Some island has been given leave to start, under this supervisor or an earlier one. */
  private begun: boolean;
  private stewardDeaths = 0;

  constructor(
    { brief, reign, checkpoint, nodes }: Accession,
    private readonly publish: Publish,
    private now: number,
  ) {
    const { settings } = brief.outline;
    this.brief = brief;
    this.termNumber = reign * TERMS_A_REIGN;
    this.begun = checkpoint !== undefined;
    this.checkpoint = checkpoint ?? firstCheckpoint(settings.islands);
    this.roster = new Roster(brief.run);
    for (const node of nodes) this.roster.hear(node, now);
    this.placer = new Placer(brief, this.roster);
    this.ledger = new Ledger(this.checkpoint.islands);
    this.timesheet = new Timesheet(checkpoint?.hours);
    this.checkpointSpacingMs = checkpointSpacingMs(brief.outline);
    this.last = { repeat: Number.NEGATIVE_INFINITY, progress: Number.NEGATIVE_INFINITY, checkpoint: now, roster: -1 };
  }

  receive(message: Message, now: number): void {
    const { roster, term } = this;
    this.step(now, () => {
      if (message.type === "presence") roster.hearPresence(message, now);
      else if (message.type === "claim") roster.hearClaim(message.run, message.want, now);
      else if (message.type === "broken") this.replace(message);
      else if (message.type === "report" || message.type === "saved" || message.type === "solutions") {
        if (message.term === term?.number && term.holdings.has(message.worker)) this.hear(term, message);
      }
    });
  }

  tick(now: number): void {
    this.step(now, () => {
      const { last, roster, timesheet } = this;
      const { settings } = this.brief.outline;
      roster.dropSilent(now);
      if (roster.version !== last.roster) this.followRoster();
      if (timesheet.seconds >= evolutionSeconds(settings))
        this.halt("time", timesheet.seconds >= (settings.timeLimit ?? 0));
      if (!this.harvest && now - last.checkpoint >= this.checkpointSpacingMs) this.term?.beginCheckpoint(false);
      this.harvest?.tick(now);
      if (now - last.repeat >= REPEAT_MS) this.repeat();
      if (now - last.progress >= PROGRESS_MS) this.showProgress();
    });
  }

  grant(wish: Wish, now: number): void {
    if (wish !== "run") this.step(now, () => this.halt(wish === "stop" ? "stopped" : "paused", true));
  }

  /** Ends the run for a reason from outside. */
  abandon(reason: string): void {
    this.outcome ??= { type: "failed", reason };
  }

  status(): Status {
    const status = statusOf(this.ledger.entries, this.brief.outline, this.term, this.roster, this.timesheet.seconds);
    // Progress follows the island that is furthest behind, but a result counts the one that went furthest.
    if (this.outcome?.type === "result") status.progress.generation = this.outcome.result.generations;
    return status;
  }

  private step(now: number, act: () => void): void {
    if (this.outcome) return;
    // Others are not to blame for a silence in which this process was suspended.
    if (now - this.now > 2 * REPEAT_MS) this.roster.excuse(now);
    this.timesheet.pass(now - this.now);
    this.now = now;
    try {
      act();
      if (this.harvest?.done) this.succeed(this.harvest);
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.abandon(error.message);
    }
  }

  private repeat(): void {
    const first = this.last.repeat === Number.NEGATIVE_INFINITY;
    this.last.repeat = this.now;
    this.publish(subjects.claims, { type: "claim", run: this.brief.run, want: this.placer.want });
    if (first) return;
    this.term?.repeat(this.now);
    this.harvest?.repeat();
    const late = new Set(this.term?.overdue(this.now).map((worker) => this.roster.nodeOf(worker)?.name));
    if (late.size === 0) return;
    const text = `The run is waiting for ${[...late].join(", ")}, where a worker is still loading the problem or ending an evaluation.`;
    this.publish(subjects.events(this.brief.run), { type: "notice", text });
  }

  private hear(term: Term, message: MessageOf<"report" | "saved" | "solutions">): void {
    for (const effort of message.efforts) this.timesheet.credit(effort, this.roster.nodeOf(effort.worker)?.name);
    if (message.type === "solutions") this.harvest?.collect(message, this.now);
    else if (this.harvest) return;
    else if (message.type === "report") this.track(term, message);
    else this.keep(term, term.collect(message));
  }

  private track(term: Term, { worker, islands }: MessageOf<"report">): void {
    const { ledger, now } = this;
    for (const report of islands) ledger.enter(report);
    const starting = !term.underWay;
    term.confirm(worker, now);
    if (!term.underWay) return;
    this.begun = true;
    const verdict = ledger.judge();
    if (verdict) {
      this.harvest = new Harvest(term, verdict.stop, verdict.epoch, this.knownSolutions(), now);
      return;
    }
    term.advance(ledger.judged, now);
    if (!term.parking && this.placer.reconsider(term, this.timesheet, ledger.judged, now)) term.beginCheckpoint(true);
    else if (starting) this.followRoster();
  }

  private keep(term: Term, checkpoint: Checkpoint | undefined): void {
    if (!checkpoint) return;
    this.checkpoint = { ...checkpoint, hours: this.timesheet.hours() };
    this.last.checkpoint = this.now;
    if (term.parking) this.place();
  }

  private followRoster(): void {
    const { term, roster, harvest } = this;
    this.last.roster = roster.version;
    if (harvest?.halting) return;
    const wanted = this.placer.placement();
    const holders = [...(term?.holdings.keys() ?? [])];
    if (!term && !wanted) return;
    if (!term || !holders.every((worker) => roster.nodeOf(worker))) {
      this.place();
      return;
    }
    // Also while the islands are parking, since their generation cannot end with tasks on a dead node.
    if (term.steward) term.restaff(this.placer.staffFor(term));
    const resized = !term.steward && wanted?.layout === term.layout && wanted.workers.length !== term.workers.length;
    if (!harvest && (resized || holders.some((worker) => roster.isLeaving(worker)))) term.beginCheckpoint(true);
  }

  /** Starts every island from the last checkpoint. They come to the same result from any of them. */
  private place(): void {
    const { brief, publish, now } = this;
    const { floor, islands } = this.checkpoint;
    const placement = this.placer.placement();
    this.ledger.restart(floor);
    this.harvest = undefined;
    this.last.checkpoint = now;
    this.term = placement && new Term(brief, ++this.termNumber, islands, floor, placement, publish, now);
    this.timesheet.begin(this.term);
    if (placement) return;
    // A node that is leaving learns from this that its islands are safe.
    publish(subjects.allWorkers(brief.run), {
      type: "grant",
      term: ++this.termNumber,
      floor,
      horizon: 0,
      round: 0,
      park: false,
    });
  }

  private replace({ worker, cause, how, term: diedIn }: MessageOf<"broken">): void {
    const { term, roster, harvest } = this;
    const node = roster.nodeOf(worker);
    if (!node) return;
    if (cause === "refusal") {
      // A node that joins later, and lacks something, must not end a run that is doing well without it.
      if (!this.begun || roster.size === 1) throw new RunError(`on node ${node.name}, ${how}`);
      roster.bar(node.id);
      this.publish(subjects.events(this.brief.run), { type: "notice", text: `Node ${node.name} is left out: ${how}` });
    } else if (diedIn === term?.number && term.holdings.has(worker) && !harvest?.halting) {
      if (term.steward && ++this.stewardDeaths >= MOST_STEWARD_DEATHS) {
        if (!harvest?.concluding) throw new RunError(`on node ${node.name}, the worker that breeds the islands ${how}`);
        harvest.giveUp(`describe or charts ended its worker, which ${how}`);
        return;
      }
      this.placer.isolate();
      this.place();
    }
  }

  private halt(cause: Cause, hurry: boolean): void {
    const { harvest, now } = this;
    if (!harvest?.concluding && !harvest?.halting)
      this.harvest = new Harvest(this.term, cause, null, this.knownSolutions(), now);
    // A pause lets the last local search end, since a result that is cut short is not the run's.
    if (hurry && cause !== "paused") this.harvest?.hurry(now);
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
    const progress = progressOf(ledger.entries, brief.outline, term?.workers ?? [], this.timesheet.seconds);
    this.publish(subjects.events(brief.run), { type: "progress", ...progress });
  }

  private succeed({ solutions, cause, checkpoint }: Harvest): void {
    const { timesheet } = this;
    this.checkpoint = { ...(checkpoint ?? this.checkpoint), hours: timesheet.hours() };
    this.ledger.close(solutions);
    this.outcome =
      cause === "paused"
        ? { type: "paused" }
        : { type: "result", result: assembleResult(this.brief.outline, solutions, cause, timesheet.cost()) };
  }
}
