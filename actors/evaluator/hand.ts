import type { Effort } from "../messages/islands.js";
import { Cost } from "./cost.js";
import type { Piece } from "./piece.js";

/** Evaluators are compared only once each has answered this often, since genomes differ too. */
const ENOUGH_SAMPLES = 4;
const CLEARLY_SLOWER = 3;

export interface Assignment {
  piece: Piece;
  sentAt: number;
}

/** An evaluator, as its steward knows it. */
export class Hand {
  /** It has answered since it last started. */
  ready = false;
  /** Its place has gone to another run or worker. It may end its tasks, and gets no more. */
  retired = false;
  hailedAt = Number.NEGATIVE_INFINITY;
  usedAt = 0;
  readonly tasks = new Map<number, Assignment>();
  readonly cost = new Cost();

  constructor(
    readonly effort: Effort,
    private readonly concurrency: number,
    /** Orders the evaluators by node, the steward's own first. */
    readonly distance: number,
  ) {}

  /** How many more tasks it can take now. */
  get room(): number {
    if (!this.ready || this.retired) return 0;
    for (const { piece } of this.tasks.values()) if (piece.suspect) return 0;
    return this.concurrency - this.tasks.size;
  }

  lagsBehind(typicalMs: number): boolean {
    return this.cost.samples >= ENOUGH_SAMPLES && this.cost.meanMs > CLEARLY_SLOWER * typicalMs;
  }

  /**
   * Whether `idle` should repeat a task of this one's. That pays if this evaluator is the slow one, or seems frozen.
   * Where the genome is slow, it would only keep a second worker from the next generation.
   */
  isOutrunBy(idle: Hand, { piece, sentAt }: Assignment, all: Cost, now: number): boolean {
    const elapsed = now - sentAt;
    if (all.samples >= ENOUGH_SAMPLES && elapsed > 1000 + 10 * all.longestMs * piece.size) return true;
    if (Math.min(this.cost.samples, idle.cost.samples) < ENOUGH_SAMPLES) return false;
    const [ours, theirs] = [this.cost.meanMs * piece.size, idle.cost.meanMs * piece.size];
    return ours > CLEARLY_SLOWER * theirs && ours - elapsed > 1.5 * theirs + 2;
  }
}

/**
 * Leaves out evaluators that would still be on one genome when the others had scored all that wait. Such a one is
 * tried again now and then, in case it has recovered.
 */
export function worthUsing(hands: Hand[], waiting: number, now: number): Set<Hand> {
  const working = hands.filter(({ ready, retired }) => ready && !retired);
  const known = working.filter(({ cost }) => cost.samples >= ENOUGH_SAMPLES).map(({ cost }) => cost.meanMs);
  const typicalMs = known.sort((a, b) => a - b)[(known.length - 1) >> 1];
  const slow = working.filter((hand) => hand.lagsBehind(typicalMs));
  const othersMs = typicalMs * Math.ceil(waiting / (working.length - slow.length));
  const useful = new Set(working);
  for (const hand of slow)
    if (hand.cost.meanMs > othersMs && now - hand.usedAt < 40 * hand.cost.meanMs) useful.delete(hand);
  return useful;
}
