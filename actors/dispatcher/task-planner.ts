import { Call } from "../../src/evaluation/call.js";
import type { TimeSlice } from "../../src/evaluation/time-slice.js";
import type { Plan } from "../../src/problem/plan.js";
import type { UnfitNode } from "../messages/islands.js";
import type { Chunk } from "./chunk.js";
import { CostEstimate } from "./cost-estimate.js";
import { type Assignment, type EvaluatorState, worthUsing } from "./evaluator-state.js";
import type { TaskQueue } from "./task-queue.js";
import { longestInWindow, tasksAhead } from "./window-tasks.js";

const MOST_GENES_A_TASK = 100_000;
/** A task that is shorter than the others is sent this much later. */
export const HEAD_START_MS = 3;

export type Named = [worker: string, evaluator: EvaluatorState];
/** A task with `slack` is a whole evaluation shorter than others, and lets those go first. */
export type Planned = [worker: string, evaluator: EvaluatorState, chunk: Chunk, slack?: boolean];

/** Decides which evaluator gets how much of the queue. Each task must be sent before the next is asked for. */
export class TaskPlanner {
  readonly cost = new CostEstimate();

  constructor(
    private readonly plan: Plan,
    private readonly concurrency: number,
    private readonly evaluators: ReadonlyMap<string, EvaluatorState>,
    private readonly queue: TaskQueue,
    private readonly slice: TimeSlice,
  ) {}

  /** The evaluators can have this many evaluations in flight. */
  get slots(): number {
    return this.evaluators.size * this.concurrency;
  }

  measure(evaluator: EvaluatorState, eachMs: number): void {
    evaluator.cost.add(eachMs);
    // A slow evaluator's times say nothing of how even the genomes are.
    if (!this.isOutlier(evaluator)) this.cost.add(eachMs);
  }

  /** Cuts tasks off the queue for these evaluators. The `unfit` nodes' evaluators do not count as help to come. */
  *shareOut(idle: Named[], unfitNodes: readonly UnfitNode[]): Generator<Planned> {
    if (idle.length === 0 || this.queue.empty) return;
    const { problem, space, settings } = this.plan;
    let waiting = this.queue.countWaiting();
    const unfit = new Set(unfitNodes.map(({ node }) => node));
    const fit = [...this.evaluators.values()].filter(({ node }) => !unfit.has(node));
    const useful = worthUsing(fit.length > 0 ? fit : [...this.evaluators.values()], waiting, this.slice.now);
    const free = idle.filter(([, evaluator]) => useful.has(evaluator));
    let room = free.reduce((sum, [, evaluator]) => sum + evaluator.room, 0);
    const fits = Math.ceil(MOST_GENES_A_TASK / space.length);
    // A batch fitness wants as many genomes a call as it can get.
    const inBatch = problem.fitnessBatch
      ? waiting
      : Math.min(fits, this.cost.chunk([...useful].map(({ cost }) => cost)));
    const longest = settings.parallel ? this.windowTaskSize : inBatch;
    const most = Math.min(longest, Math.ceil(waiting / useful.size / this.concurrency));
    const least = Math.min(fits, this.cost.leastChunk);
    const even = !settings.parallel && longest > 1 && this.cost.meanMs >= 2 * HEAD_START_MS;
    // Among equals, the nearest get the longest tasks, so that few messages lie on the path that decides the time.
    if (even) free.sort(([, a], [, b]) => a.distance - b.distance);
    for (let sent = true; sent; ) {
      sent = false;
      for (const [worker, evaluator] of free) {
        const next = this.queue.head();
        if (!next || evaluator.room === 0 || (next.suspect && evaluator.tasks.size > 0)) continue;
        const chunk = this.queue.take(Math.max(least, Math.min(most, Math.ceil(waiting / room--))));
        waiting -= chunk.size;
        yield [worker, evaluator, chunk, even && chunk.size < most];
        sent = true;
      }
    }
  }

  /** With `parallel` and a quick fitness, a busy evaluator that is `trusted` gets its next task before it needs it. */
  ahead(trusted: (evaluator: EvaluatorState) => boolean): Iterable<Planned> {
    const { queue, cost } = this;
    if (!this.plan.settings.parallel || !cost.quick || queue.empty) return [];
    const busy = [...this.evaluators].filter(
      ([worker, evaluator]) =>
        evaluator.hasRoomAhead &&
        !evaluator.lagsBehind(cost.meanMs) &&
        !queue.isFinishing(worker) &&
        trusted(evaluator),
    );
    return tasksAhead(queue, busy, this.slots, this.windowTaskSize);
  }

  /** Pairs idle evaluators, the quickest first, with the tasks that are held up on slow ones. */
  *copies(idle: readonly Named[]): Generator<Planned> {
    const { cost, slice } = this;
    const mayBeCopied = ({ chunk }: Assignment): boolean =>
      chunk.copies === 1 && !chunk.suspect && !chunk.check && !(chunk.request instanceof Call) && !chunk.over;
    let next = 0;
    for (const evaluator of this.evaluators.values()) {
      for (const assignment of evaluator.tasks.values()) {
        if (next === idle.length) return;
        if (mayBeCopied(assignment) && evaluator.isOutrunBy(idle[next][1], assignment, cost, slice.now))
          yield [...idle[next++], assignment.chunk];
      }
    }
  }

  private get windowTaskSize(): number {
    const { plan } = this;
    return Math.min(Math.ceil(MOST_GENES_A_TASK / plan.space.length), longestInWindow(plan, this.cost, this.slots));
  }

  /** An outlier lags behind, while some other evaluator does not. */
  private isOutlier(evaluator: EvaluatorState): boolean {
    const { meanMs } = this.cost;
    if (!evaluator.lagsBehind(meanMs)) return false;
    for (const other of this.evaluators.values()) if (other.cost.samples > 0 && !other.lagsBehind(meanMs)) return true;
    return false;
  }
}
