import type { WorkerContext } from "../worker-context.js";

/**
 * Each evaluator adds this much to the time between two rounds of dispatching. A master that keeps up with its
 * evaluators has tasks that are over ten times as long as that time.
 */
const MS_AN_EVALUATOR = 0.003;
/** With a slow fitness the pause is up to this many times as long, within this share of an evaluation. */
const MOST_STRETCH = 3;
const SHARE_OF_EVALUATION = 0.08;
/** Timers cannot keep a shorter time than this. */
const LEAST_MS = 1;

export function isPaced(evaluators: number): boolean {
  return MS_AN_EVALUATOR * evaluators >= LEAST_MS;
}

/** A round of dispatching looks at every evaluator. So where they are many, one round serves many answers. */
export class Pacer {
  private nextAt = Number.NEGATIVE_INFINITY;
  private waiting = false;

  constructor(private readonly context: Pick<WorkerContext, "clock" | "later" | "wake">) {}

  /** The pause counts from the end of a round, so that the search gets its time however long a round takes. */
  endRound(evaluators: number, evaluationMs: number): void {
    if (!isPaced(evaluators)) return;
    const leastMs = MS_AN_EVALUATOR * evaluators;
    const affordableMs = Math.min(MOST_STRETCH * leastMs, SHARE_OF_EVALUATION * evaluationMs);
    this.nextAt = this.context.clock() + Math.max(leastMs, affordableMs);
  }

  /** Says whether a round may begin now. If not, the worker is woken when it may. */
  allows(now: number): boolean {
    if (now >= this.nextAt) return true;
    if (this.waiting) return false;
    this.waiting = true;
    this.context.later(Math.ceil(this.nextAt - now), () => {
      this.waiting = false;
      this.context.wake();
    });
    return false;
  }
}
