import type { ScoresEntry } from "../../actors/journal-entry.js";
import type { Outline } from "../../src/problem/plan.js";
import type { HistoryRow } from "../../src/result/history.js";
import { rowOf, type Waiting, waitingIn } from "./entries.js";
import { rankOf, type Survey } from "./survey.js";

/** Gives the id of an island's next row, which is `from` or more, or Infinity if it has no more rows. */
export type NextId = (island: number, from: number) => number;

/**
 * Puts the islands' evaluations in the order of (generation, island, id). They wait here only until those before them
 * have come, which takes as long as one island is ahead of another.
 */
export class Merge {
  /** The rows of each island below this id have been given. */
  readonly given: number[];
  private readonly waiting: Map<number, Waiting>[];
  private generation = 1;
  private island = 0;
  /** The merge goes on to this generation next: the earliest that is due on the islands that have had their turn. */
  private following = Number.POSITIVE_INFINITY;

  constructor(
    private readonly outline: Outline,
    private readonly survey: Survey,
    from: readonly number[] = [],
  ) {
    this.given = Array.from({ length: outline.settings.islands }, (_, island) => from[island] ?? 0);
    this.waiting = this.given.map(() => new Map());
  }

  /** Takes those of the entry's evaluations that count, and have an id below `end`. */
  offer(entry: ScoresEntry, end: number): void {
    const { island } = entry;
    const rank = rankOf(entry);
    const counts = (id: number): boolean =>
      id >= this.given[island] && id < end && this.survey.rankAt(island, id) === rank;
    for (const [id, waiting] of waitingIn(entry, counts)) this.waiting[island].set(id, waiting);
  }

  /** Gives rows up to the end of `lastGeneration`, until it needs one that has not been offered. */
  *drain(nextId: NextId, lastGeneration = Number.MAX_VALUE): Generator<HistoryRow> {
    const { given, outline } = this;
    while (this.generation <= lastGeneration) {
      const { island, generation } = this;
      const id = nextId(island, given[island]);
      if (id !== Number.POSITIVE_INFINITY) {
        const next = this.waiting[island].get(id);
        if (!next) return;
        if (next.entry.generation <= generation) {
          this.waiting[island].delete(id);
          given[island] = id + 1;
          // A copy does not know its generation, and is put in that of the row before it.
          yield rowOf(outline, next, next.entry.generation || generation);
          continue;
        }
        this.following = Math.min(this.following, next.entry.generation);
      }
      if (++this.island < given.length) continue;
      [this.island, this.generation, this.following] = [0, this.following, Number.POSITIVE_INFINITY];
    }
  }
}
