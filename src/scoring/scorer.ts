import { Call, outcomeOf, outcomeOfThrow } from "../call.js";
import type { Plan } from "../problem.js";
import type { Batch, Request } from "../request.js";
import { contextFor, EvaluationContext, enterScore, enterScores, enterThrow } from "./evaluation.js";
import type { Pacer } from "./pacer.js";
import type { Server } from "./server.js";

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** Answers requests by calling the problem's functions in this thread. A synchronous fitness pays for no promise. */
export class Scorer implements Server {
  /** Genomes that the fitness has been called on. */
  calls = 0;
  private readonly inFlight = new Set<EvaluationContext>();
  /** Copying an array of the right kind is the quickest way to a new one. */
  private readonly template: number[];
  private readonly smallIntegers: boolean;

  /** `onSettled` is called each time a promise from the problem has settled. */
  constructor(
    private readonly plan: Plan,
    private readonly pacer: Pacer,
    private readonly concurrency: number,
    private readonly onSettled: () => void,
  ) {
    const { type, lower, upper } = plan.space;
    this.smallIntegers = type !== "real" && lower.every((b) => b > -(2 ** 30)) && upper.every((b) => b < 2 ** 30);
    this.template = Array.from(lower, () => (this.smallIntegers ? 0 : 0.5));
  }

  get waiting(): boolean {
    return this.inFlight.size > 0;
  }

  get full(): boolean {
    return this.inFlight.size >= this.concurrency;
  }

  serve(request: Request): void {
    if (request instanceof Call) this.call(request);
    else if (request.count === 0) this.pacer.check();
    else if (this.plan.problem.fitness) this.scoreEach(request);
    else this.scoreTogether(request);
  }

  abort(): void {
    for (const context of this.inFlight) context.abort();
    this.inFlight.clear();
  }

  private scoreEach(batch: Batch): void {
    const { pacer, inFlight, concurrency } = this;
    while (batch.started < batch.count && !batch.error && inFlight.size < concurrency && !pacer.due) {
      this.scoreUpTo(batch, Math.min(batch.count, batch.started + pacer.stride));
      pacer.check();
    }
  }

  /** The hot loop. It returns early at anything but a plain number. */
  private scoreUpTo(batch: Batch, end: number): void {
    const { plan } = this;
    const { problem } = plan;
    while (batch.started < end) {
      const index = batch.started++;
      const context = contextFor(plan, batch, index);
      let score: unknown;
      this.calls++;
      try {
        score = problem.fitness?.(this.genome(batch, index), context);
      } catch (thrown) {
        enterThrow(plan, batch, index, thrown);
        return;
      }
      if (typeof score !== "number") {
        this.enterLater(batch, index, score, context);
        return;
      }
      enterScore(plan, batch, index, score);
    }
  }

  private enterLater(batch: Batch, index: number, score: unknown, context: EvaluationContext): void {
    this.settle(
      () => score,
      (value) => enterScore(this.plan, batch, index, value),
      (thrown) => enterThrow(this.plan, batch, index, thrown),
      context,
    );
  }

  private scoreTogether(batch: Batch): void {
    if (batch.started > 0 || this.inFlight.size >= this.concurrency) return;
    batch.started = batch.count;
    this.scoreRange(batch, 0, batch.count);
    this.pacer.check();
  }

  /**
   * A throw must fail the same genomes however they were grouped into calls, so the genomes of a call that throws
   * are tried again one at a time.
   */
  private scoreRange(batch: Batch, start: number, end: number, then?: () => void): void {
    const { plan } = this;
    const genomes = Array.from({ length: end - start }, (_, i) => this.genome(batch, start + i));
    this.calls += genomes.length;
    this.settle(
      () => plan.problem.fitnessBatch?.(genomes),
      (scores) => {
        enterScores(plan, batch, start, end, scores, "fitnessBatch returned");
        then?.();
      },
      (thrown) => {
        if (end - start > 1) return this.scoreSingly(batch, start, end);
        enterThrow(plan, batch, start, thrown);
        then?.();
      },
    );
  }

  private scoreSingly(batch: Batch, start: number, end: number): void {
    for (let index = start; index < end && !batch.error; index++) {
      let late = false;
      const settled = batch.settled;
      this.scoreRange(batch, index, index + 1, () => late && this.scoreSingly(batch, index + 1, end));
      late = batch.settled === settled;
      if (late) return;
    }
  }

  private call(call: Call): void {
    if (call.started || this.full) return;
    call.started = true;
    const { plan } = this;
    const { name, genes, island, evaluation } = call;
    // Evaluations have the streams of the islands' own numbers.
    const context = new EvaluationContext(plan.settings.seed, -2 - island, evaluation);
    this.settle(
      () => plan.problem[name]?.([...genes], context),
      (value) => call.end(outcomeOf(plan, name, value)),
      (thrown) => call.end(outcomeOfThrow(name, thrown)),
      context,
    );
    this.pacer.check();
  }

  /** Hands on what `invoke` gives: at once, or when its promise settles, unless it was given up by then. */
  private settle(
    invoke: () => unknown,
    onValue: (value: unknown) => void,
    onThrow: (thrown: unknown) => void,
    context = new EvaluationContext(0, 0, 0),
  ): void {
    let value: unknown;
    try {
      value = invoke();
    } catch (thrown) {
      onThrow(thrown);
      return;
    }
    if (!isPromise(value)) {
      onValue(value);
      return;
    }
    const later = (handle: (outcome: unknown) => void) => (outcome: unknown) => {
      if (!this.inFlight.delete(context)) return;
      handle(outcome);
      this.onSettled();
    };
    this.inFlight.add(context);
    Promise.resolve(value).then(later(onValue), later(onThrow));
  }

  private genome({ population: { genes }, rows, length }: Batch, index: number): number[] {
    const at = rows[index] * length;
    return this.smallIntegers ? copyIntegers(this.template, genes, at) : copyReals(this.template, genes, at);
  }
}

// Two functions, so that each sees one kind of array, and whole genes stay fit to index other arrays with.
function copyReals(template: number[], genes: Float64Array, at: number): number[] {
  const x = template.slice();
  for (let gene = 0; gene < x.length; gene++) x[gene] = genes[at + gene];
  return x;
}

function copyIntegers(template: number[], genes: Float64Array, at: number): number[] {
  const x = template.slice();
  for (let gene = 0; gene < x.length; gene++) x[gene] = genes[at + gene] | 0;
  return x;
}
