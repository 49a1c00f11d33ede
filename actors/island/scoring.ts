import { Batch } from "../../src/evaluation/batch.js";
import { usesCache } from "../../src/evaluation/cache.js";
import { Call } from "../../src/evaluation/call.js";
import type { RequestHandler } from "../../src/evaluation/handler.js";
import type { Request } from "../../src/evaluation/request.js";
import { COSTLY_MS } from "../../src/evaluation/time-slice.js";
import type { Plan } from "../../src/problem/plan.js";
import type { Dispatcher } from "../dispatcher/dispatcher.js";
import { steersSearch } from "../journal/call-entry.js";
import { Journal } from "../journal/journal.js";
import { Recorder } from "../journal/recorder.js";
import { Replayer } from "../journal/replayer.js";
import { type JournalWriter, SLOW_MS } from "../journal/writer.js";
import type { ScoresEntry } from "../journal-entry.js";
import type { WorkerUsage } from "../messages/islands.js";
import { type MessageOf, routineSpacingMs } from "../messages/message.js";
import type { Meter } from "../meter.js";
import { originOf, type WorkerContext } from "../worker-context.js";
import { SharedCache } from "./shared-cache.js";

interface Parts {
  meter: Meter;
  dispatcher: Dispatcher | undefined;
  writer: JournalWriter | undefined;
  /** The worker has done this much in the term so far, and the scoring adds to it. */
  usage: WorkerUsage;
}

/**
 * Joins the handlers through which a worker's islands get their scores for one term. A request passes the journal's
 * recorder, the cache and the journal's replayer, and what is left goes to this thread's scorer or to the dispatcher.
 */
export class Scoring {
  readonly handler: RequestHandler;
  readonly journal: Journal | undefined;
  readonly shared: SharedCache | undefined;
  /** While the worker is draining, the evaluations in flight go on and no other begins. */
  draining = false;
  /** This worker has stopped at a failure that may be its node's fault. */
  doubting = false;
  private screening: boolean;
  private readonly meter: Meter;
  private readonly dispatcher: Dispatcher | undefined;
  private readonly recorder: Recorder | undefined;
  private readonly own: WorkerUsage;
  private busyMs: number;
  private usagesSentAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly plan: Plan,
    private readonly context: WorkerContext,
    { term, revision, islands, holders, severalNodes }: MessageOf<"assign">,
    { meter, dispatcher, writer, usage }: Parts,
  ) {
    this.meter = meter;
    this.screening = severalNodes && !dispatcher;
    this.dispatcher = dispatcher;
    meter.take();
    meter.setFinal(false);
    this.own = usage;
    this.busyMs = usage.fitnessMs + usage.searchMs;
    const onRead = (): void => {
      replayer?.replayAgain();
      context.wake();
    };
    const onEarlier = plan.settings.cache ? (entry: ScoresEntry): void => this.shared?.learnEntry(entry) : undefined;
    const journal = writer && new Journal(plan, revision ?? term, islands, writer, { onRead, onEarlier });
    const work = this.workHandler();
    const replayer: Replayer | undefined = journal && new Replayer(journal, work, meter.slice, () => this.recorder);
    const uncached = replayer ?? work;
    this.shared = usesCache(plan) ? new SharedCache(plan, context, uncached, holders) : undefined;
    const cached = this.shared?.cache ?? uncached;
    this.journal = journal;
    this.recorder = journal && new Recorder(journal, cached, context.wallClock);
    this.handler = this.recorder ?? cached;
    if (!journal) return;
    meter.onWork = (ms, calls) => this.onOwnWork(journal, ms, calls);
    if (!dispatcher) return;
    dispatcher.listener = {
      onCost: (calls, ms) => journal.retention.measure(calls, ms),
      onEntered: (origin) => this.recorder?.record(origin),
      beforeRepeat: (where) => journal.invalidate(where),
      position: () => journal.position,
    };
  }

  get inFlight(): number {
    return this.meter.inFlight + (this.dispatcher?.inFlight ?? 0);
  }

  /** Evaluations are slow and the journal keeps them, so a generation that is cut short costs nothing. */
  get journalsSlowWork(): boolean {
    return (this.journal?.retention.eachMs ?? 0) >= COSTLY_MS;
  }

  /** A master adds this to its reports. */
  get ofMaster(): Pick<MessageOf<"report">, "unfit" | "listVersion"> | undefined {
    const { dispatcher } = this;
    return dispatcher && { unfit: dispatcher.unfit, listVersion: dispatcher.listVersion };
  }

  /** The run is ending, and its islands can no longer move. */
  beginEnding(): void {
    this.draining = false;
    this.screening = false;
  }

  /** All that is scored from now on belongs to the last local search. */
  beginConclusion(): void {
    if (this.recorder) this.recorder.kind = "final";
    if (this.dispatcher) this.dispatcher.final = true;
    this.meter.setFinal(true);
  }

  /** Hands out the tasks that are queued. */
  dispatch(): void {
    const { dispatcher, journal } = this;
    if (!dispatcher) return;
    const journalReady = !journal || ((!dispatcher.used || journal.ensureFresh()) && !journal.writer.busy);
    dispatcher.dispatch(!this.draining && journalReady);
  }

  /** Counts a slice of the worker's time, and passes the new scores on to the journal and the other caches. */
  afterSlice(ms: number): void {
    this.busyMs += ms;
    if (this.journal?.writer.due) this.journal.send();
    if (this.shared?.hasNews) this.shared.share(this.ownUsage());
  }

  /** Calls back once the journal has stored all that the islands have taken in. */
  whenStored(act: () => void): void {
    if (this.journal) this.journal.whenStored(act);
    else act();
  }

  close(): void {
    this.meter.onWork = () => {};
    this.ownUsage();
    this.journal?.close();
  }

  /** Gives what this worker and its evaluators have done in this term. A `routine` message may leave them out. */
  usages(routine: boolean): WorkerUsage[] {
    const { now } = this.meter.slice;
    const own = { ...this.ownUsage() };
    const others = this.dispatcher?.usages;
    if (!others || (routine && now - this.usagesSentAt < routineSpacingMs(others.size))) return [own];
    this.usagesSentAt = now;
    return [own, ...Array.from(others.values(), (workerUsage) => ({ ...workerUsage }))];
  }

  /** Makes the last handler of the chain, which passes requests to the dispatcher or to this thread's scorer. */
  private workHandler(): RequestHandler {
    const { meter, dispatcher } = this;
    const held = (): boolean => this.draining || this.journal?.writer.busy === true;
    const scoreHere = (request: Request): void => {
      if (request instanceof Batch && this.screening) request.screen ??= () => this.doubts(request);
      meter.serve(request);
    };
    return {
      get full(): boolean {
        return !dispatcher && (meter.full || held());
      },
      serve(request: Request): void {
        // The master makes the calls that end a run itself, since after a halt every evaluator may still be busy.
        if (request instanceof Call && !steersSearch(request)) meter.serve(request);
        else if (dispatcher) dispatcher.enqueue(request);
        else if (!held()) scoreHere(request);
        if (dispatcher) meter.slice.look();
      },
      abort(): void {
        dispatcher?.abort();
        meter.abort();
      },
    };
  }

  private doubts(batch: Batch): boolean {
    if (!this.screening || this.meter.isTrusted(batch)) return false;
    this.doubting = true;
    this.draining = true;
    return true;
  }

  private onOwnWork(journal: Journal, ms: number, calls: number): void {
    const { recorder, context, plan } = this;
    if (!this.dispatcher) journal.retention.measure(calls, ms);
    if (!recorder?.hasUnrecorded) return;
    // The scorer stops after a slow call, so that call is the last of those that it made one by one.
    recorder.record(originOf(context, ms), ms >= SLOW_MS && !!plan.problem.fitness);
    if (ms >= SLOW_MS) journal.send(ms);
  }

  private ownUsage(): WorkerUsage {
    const { own } = this;
    const { calls, fitnessMs } = this.meter.take();
    own.calls += calls;
    own.fitnessMs += fitnessMs;
    own.searchMs = Math.max(own.searchMs, this.busyMs - own.fitnessMs);
    return own;
  }
}
