import { RunError } from "../../src/errors.js";
import { evolutionSeconds } from "../../src/islands/budget.js";
import { assembleResult, type Cost, type Solution } from "../../src/result/result.js";
import type { Checkpoint } from "../checkpoint/checkpoint.js";
import { firstCheckpoint } from "../checkpoint/resume.js";
import { isWhole } from "../journal/island-journal.js";
import { type Message, type MessageOf, type Publish, REPEAT_MS } from "../messages/message.js";
import type { DesiredState, NodeInfo, Outcome, RunSpec, Status } from "../messages/runs.js";
import { subjects } from "../messages/subjects.js";
import { CheckpointTimer } from "./checkpoint-timer.js";
import { EpochTracker } from "./epoch-tracker.js";
import { Membership } from "./membership.js";
import { Notices } from "./notices.js";
import { Placer } from "./placer.js";
import { liveProgressOf, statusOf } from "./progress.js";
import { type Cause, ResultCollector } from "./result-collector.js";
import { type Placement, Term } from "./term.js";
import { UsageTracker } from "./usage.js";

const PROGRESS_MS = 100;
/** Progress is summed over all islands and workers, so each of them adds this much to the time between two. */
const PROGRESS_MS_EACH = 0.05;
/** Every term of a later supervisor has a higher number than any of an earlier one. */
export const TERMS_A_SUPERVISOR = 2 ** 20;
/** A master that dies this often would die again, so the run fails. */
const MOST_MASTER_DEATHS = 3;
/** A run that is stopped while it has no workers waits this long for one to load the problem and describe the best. */
const LOAD_MS = 10_000;

export interface SupervisorInit {
  spec: RunSpec;
  /** Each of a run's supervisors has a higher token than the one before. */
  fencingToken: number;
  checkpoint: Checkpoint | undefined;
  nodes: NodeInfo[];
}

/**
 * Places the islands, tracks their epochs, applies the stop rules, and assembles the result.
 *
 * While a term is under way, committed epoch <= judged epoch <= horizon.
 * - No epoch up to the judged one ends the run, and every island has ended it or has spent its budget.
 * - Islands keep what they need to go back to any epoch from the committed one on, and may forget the rest.
 * - No island begins an epoch past the horizon.
 *
 * A new term starts from a checkpoint, and takes the judged epoch back to that checkpoint's committed epoch. Only
 * messages of the current term count. Once there is an outcome, nothing changes.
 */
export class Supervisor {
  /** The supervisor's runner stores each new checkpoint, and the outcome once there is one. */
  checkpoint: Checkpoint;
  outcome: Outcome | undefined = undefined;
  private readonly spec: RunSpec;
  private readonly membership: Membership;
  private readonly notices: Notices;
  private readonly placer: Placer;
  private readonly epochs: EpochTracker;
  private readonly usage: UsageTracker;
  private readonly checkpointTimer: CheckpointTimer;
  private readonly last: { repeat: number; progress: number; membership: number };
  private term: Term | undefined = undefined;
  private termNumber: number;
  private collector: ResultCollector | undefined = undefined;
  private masterDeaths = 0;
  private wholeHistory: boolean;
  /** Until this time a halt waits for workers that were placed only to describe the best. */
  private loadUntil = Number.NEGATIVE_INFINITY;

  constructor(
    { spec, fencingToken, checkpoint, nodes }: SupervisorInit,
    private readonly publish: Publish,
    private now: number,
  ) {
    const { settings } = spec.outline;
    this.spec = spec;
    this.termNumber = fencingToken * TERMS_A_SUPERVISOR;
    this.checkpoint = checkpoint ?? firstCheckpoint(settings.islands);
    this.membership = new Membership(spec.run, spec.require);
    for (const node of nodes) this.membership.hear(node, now);
    this.notices = new Notices(this.membership, (text) => publish(subjects.events(spec.run), { type: "notice", text }));
    this.placer = new Placer(spec, this.membership);
    this.epochs = new EpochTracker(this.checkpoint.islands, checkpoint?.known);
    this.wholeHistory = this.checkpoint.islands.every(isWhole);
    this.usage = new UsageTracker(checkpoint?.usage);
    this.checkpointTimer = new CheckpointTimer(spec.outline, now);
    this.last = {
      repeat: Number.NEGATIVE_INFINITY,
      progress: Number.NEGATIVE_INFINITY,
      membership: -1,
    };
  }

  receive(message: Message, now: number): void {
    const { membership, term } = this;
    this.step(now, () => {
      if (message.type === "presence") membership.hearPresence(message, now);
      else if (message.type === "demand") membership.hearDemand(message, now);
      else if (message.type === "workerLost") this.onWorkerLost(message);
      else if (message.type === "journalFailed") throw new RunError(message.reason);
      else if (message.type === "report" || message.type === "saved" || message.type === "solutions") {
        if (message.term !== term?.number) return;
        if (term.isCurrent(message)) this.hear(term, message);
        else term.dismiss(message.worker);
      }
    });
  }

  tick(now: number): void {
    this.step(now, () => {
      const { last, membership, usage } = this;
      const { settings } = this.spec.outline;
      membership.dropSilent(now);
      if (membership.version !== last.membership) this.followMembership();
      if (usage.seconds >= evolutionSeconds(settings)) this.halt("time", usage.seconds >= (settings.timeLimit ?? 0), 0);
      if (!this.collector && this.checkpointTimer.isDue(now)) this.term?.beginCheckpoint(false);
      this.collector?.tick(now);
      if (now - last.repeat >= REPEAT_MS) this.repeat();
      const summed = settings.islands + (this.term?.workers.length ?? 0);
      if (now - last.progress >= PROGRESS_MS + PROGRESS_MS_EACH * summed) this.showProgress();
    });
  }

  /** Pauses or stops the run, if that is what its record asks for. Evaluations in flight get `graceMs` to end. */
  setDesiredState(desiredState: DesiredState, now: number, graceMs = 0): void {
    if (desiredState === "run") return;
    this.step(now, () => {
      if (desiredState === "stop" && !this.term && !this.collector && this.epochs.hasChampion) {
        this.followMembership();
        this.loadUntil = now + LOAD_MS;
      }
      const drainMs = Math.max(this.term?.underWay ? graceMs : 0, this.loadUntil - now);
      this.halt(desiredState === "stop" ? "stopped" : "paused", true, drainMs);
    });
  }

  /** Makes the run fail with this reason, unless it has ended already. */
  abandon(reason: string): void {
    if (this.outcome) return;
    this.outcome = { type: "failed", reason };
    if (!this.epochs.hasChampion) return;
    this.outcome.result = assembleResult(this.spec.outline, this.knownSolutions(), "stopped", this.cost());
  }

  status(): Status {
    const status = statusOf(this.epochs.entries, this.spec.outline, this.term, this.membership, this.usage.seconds);
    // Progress follows the island that is furthest behind, but a result counts the one that went furthest.
    if (this.outcome?.type === "result") status.progress.generation = this.outcome.result.generations;
    if (Number.isFinite(this.epochs.judged)) status.judgedEpoch = this.epochs.judged;
    const awaited = this.outcome ? undefined : this.collector?.awaited(this.now);
    return awaited ? { ...status, progress: { ...status.progress, awaited } } : status;
  }

  private cost(): Cost {
    const history = this.spec.history === "off" ? "off" : this.wholeHistory ? "whole" : "partial";
    const { leftOut } = this.notices;
    return { ...this.usage.cost(), history, ...(leftOut && { leftOut }) };
  }

  private step(now: number, act: () => void): void {
    if (this.outcome) return;
    // The nodes are not to blame for a silence in which this process was suspended.
    if (now - this.now > 2 * REPEAT_MS) this.membership.excuse(now);
    this.usage.pass(now - this.now);
    this.now = now;
    try {
      act();
      if (this.collector?.state === "done") this.succeed(this.collector);
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      this.abandon(error.message);
    }
  }

  private repeat(): void {
    const { run, require } = this.spec;
    const first = this.last.repeat === Number.NEGATIVE_INFINITY;
    this.last.repeat = this.now;
    this.publish(subjects.demands, { type: "demand", run, want: this.placer.demand, require });
    if (first) return;
    this.term?.repeat(this.now);
    this.collector?.repeat();
    if (this.term) this.notices.mentionDelays(this.term, this.placer, this.usage.seconds, this.now);
  }

  private hear(term: Term, message: MessageOf<"report" | "saved" | "solutions">): void {
    for (const workerUsage of message.usages)
      this.usage.credit(workerUsage, this.membership.nodeOf(workerUsage.worker)?.name);
    this.wholeHistory &&= message.wholeHistory;
    if (message.type === "solutions") this.collector?.collect(message, this.now);
    else if (message.type === "report" && this.collector?.halting) {
      for (const report of message.islands) this.epochs.enter(report);
      this.collector.hearReport(message, (island) => this.epochs.solutionOf(this.checkpoint.islands[island]));
    } else if (this.collector) return;
    else if (message.type === "report") this.track(term, message);
    else this.keepCheckpoint(term, term.collect(message));
  }

  private track(term: Term, { worker, islands, listVersion, unfit, doubting }: MessageOf<"report">): void {
    const { epochs, now } = this;
    for (const report of islands) epochs.enter(report);
    if (listVersion !== undefined) term.confirmList(listVersion);
    if (unfit) this.notices.onUnfit(unfit);
    const starting = !term.underWay || term.catchingUp;
    if (starting) this.checkpointTimer.restart(now);
    term.confirm(worker, islands, now);
    if (!term.underWay) return;
    const verdict = epochs.judge();
    if (verdict) {
      this.collector = new ResultCollector(term, verdict.stop, verdict.epoch, this.knownSolutions(), now);
      return;
    }
    term.advance(epochs.judged, now);
    if (doubting) this.placer.checkFailures();
    if (term.catchingUp) {
      // The islands cannot park yet, and those of a worker that doubts might never catch up.
      if (doubting) this.place();
      return;
    }
    // Islands must not move to a node that fails.
    const mayMove = !term.parking && !this.notices.anyUnfit;
    if (doubting || (mayMove && this.placer.reconsider(term, this.usage, epochs.judged, now)))
      term.beginCheckpoint(true);
    else if (starting) this.followMembership();
  }

  private keepCheckpoint(term: Term, checkpoint: Checkpoint | undefined): void {
    if (!checkpoint) return;
    this.checkpoint = { ...checkpoint, usage: this.usage.usage(), known: this.epochs.known() };
    this.checkpointTimer.onCheckpoint(term, this.now);
    if (term.parking) this.place();
  }

  private followMembership(): void {
    const { term, membership, collector } = this;
    this.last.membership = membership.version;
    this.notices.namePowers();
    const holders = [...(term?.holdings.keys() ?? [])];
    if (collector?.halting) {
      // A halt that waits for evaluations must not wait for those of a dead node.
      for (const worker of holders) if (!membership.nodeOf(worker)) collector.forget(worker, this.now);
      if (term?.master && membership.size > 0) term.updateEvaluators(this.placer.evaluatorsFor(term));
      return;
    }
    const placement = this.placer.placement();
    if (!term && !placement) return;
    const lost = holders.filter((worker) => !membership.nodeOf(worker));
    if (term && placement && !collector && this.move(term, placement, lost)) return;
    if (!term || lost.length > 0) {
      this.place();
      return;
    }
    // Islands that are parking need the new list too, since their generation cannot end with tasks on a dead node.
    if (term.master) term.updateEvaluators(this.placer.evaluatorsFor(term));
    const resized =
      !term.master && placement?.layout === term.layout && placement.workers.length !== term.workers.length;
    if (!collector && (resized || holders.some((worker) => membership.isLeaving(worker)))) term.beginCheckpoint(true);
  }

  /**
   * Moves the islands of lost workers while the others go on, and says whether it did. The workers that come after such
   * a loss get their islands in the same way.
   */
  private move(term: Term, placement: Placement, lost: readonly string[]): boolean {
    const changed =
      lost.length > 0 || term.revision !== undefined ? this.placer.moves(term, placement, lost) : undefined;
    if (!changed?.size) return false;
    for (const islands of changed.values()) for (const island of islands) this.epochs.takeBack(island);
    term.move(lost, changed, ++this.termNumber, this.now);
    return true;
  }

  /** Starts every island from the last checkpoint. The result is the same from any checkpoint. */
  private place(): void {
    const { spec, publish, now, checkpoint } = this;
    const { committedEpoch } = checkpoint;
    const placement = this.placer.placement();
    this.epochs.restart(committedEpoch);
    this.notices.onNewTerm();
    this.collector = undefined;
    this.checkpointTimer.restart(now);
    this.term = placement && new Term(spec, ++this.termNumber, checkpoint, placement, publish, now);
    this.usage.begin(this.term);
    if (placement) return;
    // A node that is leaving learns from this that its islands are safe.
    publish(subjects.allWorkers(spec.run), {
      type: "grant",
      term: ++this.termNumber,
      committedEpoch,
      horizon: 0,
      round: 0,
      park: false,
    });
  }

  private onWorkerLost({ worker, cause, how, term: diedIn }: MessageOf<"workerLost">): void {
    const { term, membership, collector } = this;
    const node = membership.nodeOf(worker);
    if (!node) return;
    if (collector?.halting) {
      if (cause === "refusal" || diedIn === term?.number) collector.forget(worker, this.now);
    } else if (cause === "refusal") {
      if (membership.size === 1) throw new RunError(`on node ${node.name}, ${how}`);
      membership.exclude(node.id);
      this.notices.onRefusal(node, how);
    } else if (diedIn === term?.number && term.holdings.has(worker)) {
      if (term.master && ++this.masterDeaths >= MOST_MASTER_DEATHS) {
        if (collector?.state !== "concluding")
          throw new RunError(`on node ${node.name}, the worker that breeds the islands ${how}`);
        collector.giveUp(`describe or charts ended its worker, which ${how}`);
        return;
      }
      this.placer.isolate();
      this.place();
    }
  }

  private halt(cause: Cause, hurry: boolean, drainMs: number): void {
    const { collector, now } = this;
    // A result whose last local search is cut short is not the run's, so a run that is to go on halts in its place.
    const mayGoOn = cause === "paused" || drainMs > 0;
    if (!collector?.halting && (mayGoOn || collector?.state !== "concluding"))
      this.collector = new ResultCollector(this.term, cause, null, this.knownSolutions(), now, drainMs);
    if (hurry) this.collector?.limitDrain(now, drainMs);
    if (hurry && cause !== "paused") this.collector?.hurry(now);
  }

  private knownSolutions(): Solution[] {
    return this.checkpoint.islands.map((snapshot) => this.epochs.solutionOf(snapshot));
  }

  private showProgress(): void {
    const { spec, epochs, term } = this;
    this.last.progress = this.now;
    const awaited = this.collector?.awaited(this.now);
    const progress = liveProgressOf(epochs.entries, spec.outline, term?.workers ?? [], this.usage);
    this.publish(subjects.events(spec.run), { type: "progress", ...progress, ...(awaited && { awaited }) });
  }

  private succeed({ solutions, cause, checkpoint }: ResultCollector): void {
    this.epochs.close(solutions);
    this.checkpoint = { ...(checkpoint ?? this.checkpoint), usage: this.usage.usage(), known: this.epochs.known() };
    this.outcome =
      cause === "paused"
        ? { type: "paused" }
        : { type: "result", result: assembleResult(this.spec.outline, solutions, cause, this.cost()) };
  }
}
