import { Batch } from "../src/evaluation/batch.js";
import type { RequestHandler } from "../src/evaluation/handler.js";
import type { Request } from "../src/evaluation/request.js";
import type { Scorer } from "../src/evaluation/scorer.js";
import type { TimeSlice } from "../src/evaluation/time-slice.js";
import type { Plan } from "../src/problem/plan.js";
import { isSuccess } from "./success.js";

const QUICK_MS = 1;

/** Wraps a worker's own scorer, and measures the time that goes to the problem's functions. */
export class Meter implements RequestHandler {
  /** This time was spent in those functions, or waiting for their promises. */
  private fitnessMs = 0;
  private calls = 0;
  private lifetimeMs = 0;
  private hasSucceeded = false;
  private waitingSince: number | undefined = undefined;
  /**
   * The meter reports each stretch of work here, with the calls that began in it, once its evaluations have been
   * entered.
   */
  onWork = (_ms: number, _calls: number): void => {};

  constructor(
    private readonly plan: Plan,
    private readonly scorer: Scorer,
    readonly slice: TimeSlice,
  ) {}

  get full(): boolean {
    return this.scorer.full;
  }

  /** This many evaluations have begun and not ended. */
  get inFlight(): number {
    return this.scorer.waiting;
  }

  /** Says whether what is served from now on belongs to the run's conclusion. */
  setFinal(final: boolean): void {
    this.scorer.final = final;
  }

  /** The fitness has worked on this worker, and is so quick that a check of its failures would cost too much. */
  isTrusted(batch: Batch): boolean {
    this.noteSuccess(batch);
    return this.hasSucceeded && this.lifetimeMs < QUICK_MS * this.scorer.calls;
  }

  noteSuccess(batch: Batch): void {
    this.hasSucceeded ||= batch.merits.some((_, index) => isSuccess(this.plan, batch, index));
  }

  serve(request: Request): void {
    const { slice, scorer } = this;
    slice.look();
    const { now } = slice;
    const { calls } = scorer;
    const from = this.waitingSince ?? now;
    scorer.serve(request);
    this.book(from);
    if (request instanceof Batch) this.noteSuccess(request);
    this.onWork(slice.now - now, scorer.calls - calls);
  }

  /** A promise from the problem has settled. */
  onSettled(beganAt: number): void {
    this.slice.look();
    this.onWork(this.slice.now - beganAt, 0);
  }

  abort(): void {
    this.scorer.abort();
    this.catchUp();
  }

  /** Counts the time in which promises were pending. */
  catchUp(): void {
    if (this.waitingSince !== undefined) this.book(this.waitingSince);
  }

  /** Gives what has been done since this was last called. */
  take(): { calls: number; fitnessMs: number } {
    const taken = { calls: this.scorer.calls - this.calls, fitnessMs: this.fitnessMs };
    this.calls = this.scorer.calls;
    this.fitnessMs = 0;
    return taken;
  }

  private book(from: number): void {
    const { now } = this.slice;
    this.fitnessMs += now - from;
    this.lifetimeMs += now - from;
    this.waitingSince = this.scorer.waiting > 0 ? now : undefined;
  }
}
