// These rules size the tasks of a window, and send tasks ahead. They decide how fast a run goes, never what it finds.
import type { Plan } from "../../src/problem/plan.js";
import type { Chunk } from "./chunk.js";
import type { CostEstimate } from "./cost-estimate.js";
import type { EvaluatorState } from "./evaluator-state.js";
import type { TaskQueue } from "./task-queue.js";

/**
 * A window moves on only as its oldest genomes are scored, so its tasks are short enough for each of the `slots` to get
 * several.
 */
export function longestInWindow({ problem, settings }: Plan, cost: CostEstimate, slots: number): number {
  const share = Math.ceil((settings.parallel ?? 0) / (2 * slots));
  return problem.fitnessBatch ? share : Math.min(share, cost.shortChunk);
}

/**
 * Takes the next task of each `busy` evaluator off the queue, so that it waits neither for messages nor for the search.
 * Some of the queue is kept for whoever is free first, since a task that waits behind a slow one holds up the window.
 */
export function tasksAhead(
  queue: TaskQueue,
  busy: readonly [string, EvaluatorState][],
  slots: number,
  size: number,
): [string, EvaluatorState, Chunk][] {
  const tasks: [string, EvaluatorState, Chunk][] = [];
  let spare = queue.countWaiting() - slots / 2;
  for (const [worker, evaluator] of busy) {
    if (spare <= 0 || queue.head()?.suspect !== false) break;
    const chunk = queue.take(size);
    spare -= chunk.size;
    tasks.push([worker, evaluator, chunk]);
  }
  return tasks;
}
