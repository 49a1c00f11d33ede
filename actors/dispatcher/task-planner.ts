import { Call } from "../../src/evaluation/call.js";
import type { TimeSlice } from "../../src/evaluation/time-slice.js";
import type { Plan } from "../../src/problem/plan.js";
import type { UnfitNode } from "../messages/islands.js";
import type { Chunk } from "./chunk.js";
import { CostEstimate } from "./cost-estimate.js";
import { type Assignment, type EvaluatorState, worthUsing } from "./evaluator-state.js";
import { isPaced } from "./pacer.js";
import type { TaskQueue } from "./task-queue.js";
import { longestInWindow, tasksAhead } from "./window-tasks.js";

const MOST_GENES_A_TASK = 100_000;
/** An evaluation is short beside the master's pauses if it takes less than this for each evaluator. */
const SHORT_MS_AN_EVALUATOR = 2;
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
    const { problem, settings } = this.plan;
    let waiting = this.queue.countWaiting();
    const unfit = new Set(unfitNodes.map(({ node }) => node));
    const all = [...this.evaluators.values()];
    const fit = unfit.size > 0 ? all.filter(({ node }) => !unfit.has(node)) : all;
    const useful = worthUsing(fit.length > 0 ? fit : all, waiting, this.slice.now);
    const only = useful.length < all.length ? new Set(useful) : undefined;
    const free = idle.filter(([, evaluator]) => only?.has(evaluator) ?? true);
    let room = free.reduce((sum, [, evaluator]) => sum + evaluator.room, 0);
    const fits = this.mostGenomes;
    // A batch fitness wants as many genomes a call as it can get.
    const inBatch = (): number =>
      problem.fitnessBatch ? waiting : Math.min(fits, this.cost.chunk(useful.map(({ cost }) => cost)));
    const longest = settings.parallel ? this.windowTaskSize : inBatch();
    const most = Math.min(longest, Math.ceil(waiting / useful.length / this.concurrency));
    const least = Math.min(fits, this.cost.leastChunk);
    const even = !settings.parallel && longest > 1 && this.cost.meanMs >= 2 * HEAD_START_MS;
    // Among equals, the nearest get the longest tasks, so that few messages lie on the path that decides the time.
    if (even) free.sort(([, a], [, b]) => a.distance - b.distance);
    for (let sent = true; sent; ) {
      sent = false;
      for (const [worker, evaluator] of free) {
        const next = this.queue.head();
        if (!next) return;
        if (evaluator.room === 0 || (next.suspect && evaluator.tasks.size > 0)) continue;
        const its = evaluator.cost.lagsBehind(this.cost) && !problem.fitnessBatch ? this.cost.shortChunk : most;
        const chunk = this.queue.take(Math.max(least, Math.min(most, its, Math.ceil(waiting / room--))));
        waiting -= chunk.size;
        yield [worker, evaluator, chunk, even && chunk.size < most];
        sent = true;
      }
    }
  }

  /** Where the wait for a task would count, a busy evaluator that is `trusted` gets its next before it needs it. */
  ahead(trusted: (evaluator: EvaluatorState) => boolean): Iterable<Planned> {
    const { queue, cost } = this;
    const { parallel } = this.plan.settings;
    if (!((parallel && cost.quick) || this.masterDelays) || queue.empty) return [];
    const busy: Named[] = [];
    for (const evaluator of this.evaluators.values()) {
      const { worker } = evaluator.usage;
      const wantsMore = evaluator.hasRoomAhead && !evaluator.lagsBehind(cost.meanMs);
      if (wantsMore && !queue.isFinishing(worker) && trusted(evaluator)) busy.push([worker, evaluator]);
    }
    const size = parallel ? this.windowTaskSize : Math.min(this.mostGenomes, cost.shortChunk);
    return tasksAhead(queue, busy, this.slots, size);
  }

  /** The evaluators are so many that the master's pauses, as for a checkpoint, count beside an evaluation. */
  private get masterDelays(): boolean {
    const { cost, evaluators, plan } = this;
    const short = cost.samples >= evaluators.size && cost.meanMs < SHORT_MS_AN_EVALUATOR * evaluators.size;
    return isPaced(evaluators.size) && short && !plan.problem.fitnessBatch;
  }

  private get mostGenomes(): number {
    return Math.ceil(MOST_GENES_A_TASK / this.plan.space.length);
  }

  /** Pairs idle evaluators, the quickest first, with the tasks that are held up on slow ones. */
  *copies(idle: readonly Named[]): Generator<Planned> {
    const { cost, slice } = this;
    const mayBeCopied = ({ chunk }: Assignment): boolean =>
      chunk.copies === 1 && !chunk.suspect && !chunk.check && !(chunk.request instanceof Call) && !chunk.over;
    let next = 0;
    if (idle.length === 0) return;
    for (const evaluator of this.evaluators.values()) {
      for (const assignment of evaluator.tasks.values()) {
        if (next === idle.length) return;
        if (evaluator.isOutrunBy(idle[next][1], assignment, cost, slice.now) && mayBeCopied(assignment))
          yield [...idle[next++], assignment.chunk];
      }
    }
  }

  private get windowTaskSize(): number {
    return Math.min(this.mostGenomes, longestInWindow(this.plan, this.cost, this.slots));
  }

  /** An outlier lags behind, while some other evaluator does not. */
  private isOutlier(evaluator: EvaluatorState): boolean {
    const { meanMs } = this.cost;
    if (!evaluator.lagsBehind(meanMs)) return false;
    for (const other of this.evaluators.values()) if (other.cost.samples > 0 && !other.lagsBehind(meanMs)) return true;
    return false;
  }
}
