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
}

/** Holds what the master knows of one evaluator. */
export class EvaluatorState {
  /** The evaluator has replied to a poll since it last started. */
  ready = false;
  /** A retired evaluator has been given to another run. It may end its tasks, and gets no more. */
  retired = false;
  polledAt = Number.NEGATIVE_INFINITY;
  usedAt = 0;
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
    return this.takesTasks ? Math.max(0, this.concurrency - this.tasks.size) : 0;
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

/**
 * Leaves out evaluators that would still be on one genome when the others had scored all that wait. Each of them is
 * tried again now and then, in case it has recovered.
 */
export function worthUsing(evaluators: EvaluatorState[], waiting: number, now: number): Set<EvaluatorState> {
  const working = evaluators.filter(({ ready, retired }) => ready && !retired);
  const known = working.filter(({ cost }) => cost.samples >= ENOUGH_SAMPLES).map(({ cost }) => cost.meanMs);
  const typicalMs = known.sort((a, b) => a - b)[(known.length - 1) >> 1];
  const slow = working.filter((evaluator) => evaluator.lagsBehind(typicalMs));
  const othersMs = typicalMs * Math.ceil(waiting / (working.length - slow.length));
  const useful = new Set(working);
  for (const evaluator of slow)
    if (evaluator.cost.meanMs > othersMs && now - evaluator.usedAt < 40 * evaluator.cost.meanMs)
      useful.delete(evaluator);
  return useful;
}
