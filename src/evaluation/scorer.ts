import { shownGenes } from "../genome/genome.js";
import type { Plan } from "../problem/plan.js";
import type { Batch } from "./batch.js";
import { Call, outcomeOf, outcomeOfThrow } from "./call.js";
import { contextFor, EvaluationContext } from "./context.js";
import { isPromise, type ScoringFunctions, scoreRegardless, scoringFunctions } from "./functions.js";
import { type GenomeCopier, genomeCopier } from "./genome-copier.js";
import type { RequestHandler } from "./handler.js";
import { enterScore, enterScores, enterThrow, enterTimeout } from "./outcome.js";
import type { Request } from "./request.js";
import { slots } from "./slots.js";
import type { TimeSlice } from "./time-slice.js";

/** The scorer's `watch` is told this much about a call of one of the problem's functions. */
export interface WatchedCall {
  request: Request;
  /** The index is the genome's in its batch, or -1 where the call has several genomes or none. */
  index: number;
  deadline: number;
}

/** A pending call has not yet ended. It has a callback for each of the ways that it can end. */
interface PendingCall extends WatchedCall {
  beganAt?: number;
  context: EvaluationContext;
  onValue(value: unknown): void;
  onThrow(thrown: unknown): void;
  onTimeout(): void;
}

const NEVER = Number.POSITIVE_INFINITY;

/** Answers requests by calling the problem's functions in this thread. A synchronous fitness pays for no promise. */
export class Scorer implements RequestHandler {
  /** The fitness has been called on this many genomes. */
  calls = 0;
  /** The search is over, and what is scored now belongs to the run's conclusion. */
  final = false;
  /** The watcher is told which call would be to blame if the thread hung or died now. */
  watch = (_call: WatchedCall | undefined): void => {};
  /** The promises of these calls have not settled. The oldest comes first. */
  private readonly inFlight = new Set<PendingCall>();
  private readonly functions: ScoringFunctions;
  private readonly timeoutMs: number;
  private readonly copy: GenomeCopier;

  /** `onSettled` is called each time a promise from the problem has settled or timed out, with the time it began. */
  constructor(
    private readonly plan: Plan,
    private readonly slice: TimeSlice,
    private readonly concurrency: number,
    private readonly onSettled: (beganAt: number) => void,
  ) {
    this.functions = scoringFunctions(plan, () => this.calls--);
    this.timeoutMs = 1000 * (plan.settings.timeout ?? NEVER);
    this.copy = genomeCopier(plan.space);
  }

  /** This many promises from the problem are pending. */
  get waiting(): number {
    return this.inFlight.size;
  }

  get full(): boolean {
    return this.inFlight.size >= this.concurrency;
  }

  /** Gives the time at which `expire` will next have something to do. */
  get nextDeadline(): number {
    let next = NEVER;
    if (this.timeoutMs === NEVER) return next;
    // A call whose clock is stopped may start it again at any time.
    for (const { deadline } of this.inFlight)
      next = Math.min(next, deadline < NEVER ? deadline : this.slice.now + this.timeoutMs);
    return next;
  }

  serve(request: Request): void {
    if (request instanceof Call) this.call(request);
    else if (request.count === 0) this.slice.check();
    else if (this.plan.problem.fitness) this.scoreEach(request);
    else this.scoreTogether(request);
    this.watchOldest();
  }

  abort(): void {
    for (const { context } of this.inFlight) {
      context.abort();
      context.pending = false;
    }
    this.inFlight.clear();
    this.watchOldest();
  }

  /** Gives up on the promises whose time is over. */
  expire(): void {
    if (this.slice.now < this.nextDeadline) return;
    for (const pending of [...this.inFlight]) {
      if (this.slice.now < pending.deadline) continue;
      pending.context.timedOut = true;
      pending.context.abort();
      if (pending.deadline === NEVER) continue;
      this.inFlight.delete(pending);
      pending.context.pending = false;
      pending.onTimeout();
      this.onSettled(pending.beganAt ?? this.slice.now);
    }
    this.watchOldest();
  }

  /**
   * Frees the slots of calls that have ended, and shows the watcher the oldest. Call it whenever `inFlight` has
   * changed.
   */
  private watchOldest(): void {
    slots.reclaim();
    this.watch(this.inFlight.size > 0 ? this.inFlight.values().next().value : undefined);
  }

  private scoreEach(batch: Batch): void {
    const { slice } = this;
    this.watch({ request: batch, index: -1, deadline: NEVER });
    // One genome is always scored, so that a worker whose slices are used up by other work still gets on.
    for (let first = true; batch.started < batch.end && !this.full && (first || !slice.due); first = false) {
      if (this.timeoutMs < NEVER) this.scoreTimed(batch);
      // A second reading of the clock would find no time passed, and take that for a quick fitness.
      else if (this.scoreUntimed(batch) === "due") return;
      slice.check();
    }
  }

  /** This is the scorer's hot loop. It returns at a throw or a promise, and when the slice is used up. */
  private scoreUntimed(batch: Batch): "due" | undefined {
    const { plan, functions, slice, copy } = this;
    const { genes, rows, length } = batch;
    for (let untilCheck = slice.stride; batch.started < batch.end; untilCheck--) {
      if (untilCheck === 0) {
        if (slice.check()) return "due";
        untilCheck = slice.stride;
      }
      const index = batch.started++;
      const context = contextFor(plan, batch, index);
      let score: unknown;
      this.calls++;
      try {
        score = functions.fitness?.(copy(genes, rows[index] * length), context);
      } catch (thrown) {
        enterThrow(plan, batch, index, thrown);
        break;
      }
      if (typeof score !== "number" && isPromise(score)) {
        this.await(score, this.pendingFor(batch, index, context));
        break;
      }
      enterScore(plan, batch, index, score);
    }
    return undefined;
  }

  private scoreTimed(batch: Batch): void {
    const index = batch.started++;
    const context = contextFor(this.plan, batch, index);
    this.calls++;
    this.run(
      () => this.functions.fitness?.(this.genome(batch, index), context),
      this.pendingFor(batch, index, context),
    );
  }

  private pendingFor(batch: Batch, index: number, context: EvaluationContext): PendingCall {
    const { plan, final } = this;
    context.origin = { island: batch.island, id: batch.idOf(index), final };
    return {
      request: batch,
      index,
      deadline: this.deadlineFor(1),
      context,
      onValue: (value) => enterScore(plan, batch, index, value),
      onThrow: (thrown) => enterThrow(plan, batch, index, thrown),
      onTimeout: () => enterTimeout(plan, batch, index),
    };
  }

  private deadlineFor(genomes: number): number {
    if (this.timeoutMs === NEVER) return NEVER;
    this.slice.look();
    return this.slice.now + genomes * this.timeoutMs;
  }

  private scoreTogether(batch: Batch): void {
    if (batch.started > 0 || this.full) return;
    batch.started = batch.count;
    this.scoreRange(batch, 0, batch.count);
    this.slice.check();
  }

  /**
   * A throw must fail the same genomes however they were grouped into calls, so the genomes of a call that throws,
   * or runs out of time, are tried again one at a time.
   */
  private scoreRange(batch: Batch, start: number, end: number, then = (): void => {}): void {
    const { plan } = this;
    const count = end - start;
    const genomes = Array.from({ length: count }, (_, i) => this.genome(batch, start + i));
    const failing =
      (enter: (thrown?: unknown) => void) =>
      (thrown?: unknown): void => {
        if (count > 1) this.scoreSingly(batch, start, end);
        else enter(thrown);
        then();
      };
    this.calls += count;
    this.run(() => this.functions.fitnessBatch?.(genomes), {
      request: batch,
      index: count === 1 ? start : -1,
      deadline: this.deadlineFor(count),
      context: contextFor(plan, batch, start),
      onValue: (scores) => {
        enterScores(plan, batch, start, end, scores);
        then();
      },
      onThrow: failing((thrown) => enterThrow(plan, batch, start, thrown)),
      onTimeout: failing(() => enterTimeout(plan, batch, start)),
    });
  }

  private scoreSingly(batch: Batch, start: number, end: number): void {
    for (let index = start; index < Math.min(end, batch.end); index++) {
      let late = false;
      this.scoreRange(batch, index, index + 1, () => late && this.scoreSingly(batch, index + 1, end));
      late = !batch.has(index);
      if (late) return;
    }
  }

  private call(call: Call): void {
    if (call.started || this.full) return;
    call.started = true;
    const { plan } = this;
    const { name, genes, island, evaluation } = call;
    // Evaluations use the streams 0 and up and the cache uses -1, so these calls use those from -2 down.
    const context = new EvaluationContext(plan.settings.seed, -2 - island, evaluation);
    context.origin = { island, id: evaluation, final: true };
    const x = shownGenes(plan.space, genes);
    const scores = name === "fitness";
    this.calls += +scores;
    this.run(() => (scores ? scoreRegardless(plan, x, context) : plan.problem[name]?.(x, context)), {
      request: call,
      index: -1,
      deadline: scores ? this.deadlineFor(1) : NEVER,
      context,
      onValue: (value) => call.end(outcomeOf(plan, call, value)),
      onThrow: (thrown) => call.end(outcomeOfThrow(name, thrown)),
      onTimeout: () => call.end({}),
    });
    this.slice.check();
  }

  private run(invoke: () => unknown, pending: PendingCall): void {
    let value: unknown;
    if (pending.deadline < NEVER) {
      pending.context.setClock = (running) => {
        pending.deadline = running ? this.deadlineFor(1) : NEVER;
        if (this.inFlight.has(pending)) this.watchOldest();
      };
    }
    this.watch(pending);
    try {
      value = invoke();
    } catch (thrown) {
      this.end(pending, pending.onThrow, thrown);
      return;
    }
    this.await(value, pending);
  }

  /** Hands on a value: at once, or when its promise settles, unless it was given up by then. */
  private await(value: unknown, pending: PendingCall): void {
    if (!isPromise(value)) {
      this.end(pending, pending.onValue, value);
      return;
    }
    const later = (handle: (outcome: unknown) => void) => (outcome: unknown) => {
      if (!this.inFlight.delete(pending)) return;
      pending.context.pending = false;
      this.end(pending, handle, outcome);
      this.watchOldest();
      this.onSettled(pending.beganAt ?? this.slice.now);
    };
    pending.beganAt = this.slice.now;
    pending.context.pending = true;
    this.inFlight.add(pending);
    Promise.resolve(value).then(later(pending.onValue), later(pending.onThrow));
  }

  private end(pending: PendingCall, handle: (outcome: unknown) => void, outcome: unknown): void {
    if (pending.deadline < NEVER) this.slice.look();
    if (this.slice.now > pending.deadline || pending.context.timedOut) pending.onTimeout();
    else handle(outcome);
  }

  private genome({ genes, rows, length }: Batch, index: number): number[] {
    return this.copy(genes, rows[index] * length);
  }
}
