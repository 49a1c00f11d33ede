import type { WorkerUsage } from "../messages/islands.js";
import { parseWorkerId } from "../messages/subjects.js";
import type { Chunk } from "./chunk.js";
import { CostEstimate } from "./cost-estimate.js";

/** Evaluators are compared only once each has answered this often, since genomes differ too. */
const ENOUGH_SAMPLES = 4;
const CLEARLY_SLOWER = 3;

export interface Assignment {
  chunk: Chunk;
  sentAt: number;
  /** The journal was known to reach this position when the task was sent. */
  position: number;
}

/** Holds what the master knows of one evaluator. */
export class EvaluatorState {
  /** The evaluator has replied to a poll since it last started. */
  ready = false;
  /** A retired evaluator has been given to another run. It may end its tasks, and gets no more. */
  retired = false;
  polledAt = Number.NEGATIVE_INFINITY;
  usedAt = 0;
  /** The evaluator's answers have shown that it writes this name to the journal. */
  nodeName: string | null = null;
  readonly tasks = new Map<number, Assignment>();
  readonly node: string;
  readonly cost = new CostEstimate();

  constructor(
    readonly usage: WorkerUsage,
    private readonly concurrency: number,
    /** The distance orders the evaluators by node, the master's own first. */
    readonly distance: number,
  ) {
    this.node = parseWorkerId(usage.worker).node;
  }

  /** The evaluator can take this many more tasks now. */
  get room(): number {
    return this.tasks.size < this.concurrency && this.takesTasks ? this.concurrency - this.tasks.size : 0;
  }

  /** The evaluator is busy, and can keep one more task for when it has room. */
  get hasRoomAhead(): boolean {
    return this.takesTasks && this.tasks.size >= this.concurrency && this.tasks.size < 2 * this.concurrency;
  }

  private get takesTasks(): boolean {
    if (!this.ready || this.retired) return false;
    for (const { chunk } of this.tasks.values()) if (chunk.suspect) return false;
    return true;
  }

  /** Says whether the evaluator has held a task since `time` or before, and has not been polled since then. */
  isSilent(time: number): boolean {
    if (this.polledAt > time) return false;
    for (const { sentAt } of this.tasks.values()) if (sentAt <= time) return true;
    return false;
  }

  lagsBehind(typicalMs: number): boolean {
    return this.cost.samples >= ENOUGH_SAMPLES && this.cost.meanMs > CLEARLY_SLOWER * typicalMs;
  }

  /**
   * Says whether `idle` should repeat a task of this one's. That pays if this evaluator is the slow one, or seems frozen.
   * Where the genome is slow, it would only keep a second worker from the next generation.
   */
  isOutrunBy(idle: EvaluatorState, { chunk, sentAt }: Assignment, all: CostEstimate, now: number): boolean {
    const elapsed = now - sentAt;
    if (all.samples >= ENOUGH_SAMPLES && elapsed > 1000 + 10 * all.longestMs * chunk.size) return true;
    if (Math.min(this.cost.samples, idle.cost.samples) < ENOUGH_SAMPLES) return false;
    const [ours, theirs] = [this.cost.meanMs * chunk.size, idle.cost.meanMs * chunk.size];
    return ours > CLEARLY_SLOWER * theirs && ours - elapsed > 1.5 * theirs + 2;
  }
}

/** Gives, for each node, the time at which its latest task in flight was sent. */
export function lastSentByNode(evaluators: Iterable<EvaluatorState>): Map<string, number> {
  const times = new Map<string, number>();
  for (const { node, tasks } of evaluators)
    for (const { sentAt } of tasks.values()) times.set(node, Math.max(sentAt, times.get(node) ?? sentAt));
  return times;
}

/**
 * Leaves out evaluators that would still be on one genome when the others had scored all that wait. Each of them is
 * tried again now and then, in case it has recovered.
 */
export function worthUsing(evaluators: EvaluatorState[], waiting: number, now: number): EvaluatorState[] {
  const working = evaluators.filter(({ ready, retired }) => ready && !retired);
  const known = working.filter(({ cost }) => cost.samples >= ENOUGH_SAMPLES);
  const quickestMs = known.reduce((least, { cost }) => Math.min(least, cost.meanMs), Number.POSITIVE_INFINITY);
  // Usually none lags even behind the quickest, and the median need not be found.
  if (!known.some((evaluator) => evaluator.lagsBehind(quickestMs))) return working;
  const typicalMs = Float64Array.from(known, ({ cost }) => cost.meanMs).sort()[(known.length - 1) >> 1];
  const slow = known.filter((evaluator) => evaluator.lagsBehind(typicalMs)).length;
  const othersMs = typicalMs * Math.ceil(waiting / (working.length - slow));
  return working.filter((evaluator) => {
    const { meanMs } = evaluator.cost;
    return !evaluator.lagsBehind(typicalMs) || meanMs <= othersMs || now - evaluator.usedAt >= 40 * meanMs;
  });
}
