import type { JournalEntry, JournalPort } from "../../../actors/journal-entry.js";
import type { MessageOf } from "../../../actors/messages/message.js";
import { packEntries } from "../../../cluster/store/journal.js";
import type { Batch } from "../../../src/evaluation/batch.js";
import { fingerprint } from "../../../src/population/population.js";
import type { Network } from "./network.js";

/**
 * A master may hand out a task on what it read of the journal a moment before, and the task takes time to arrive. Such
 * an evaluation was in flight twice, and is no repeat of a stored one.
 */
const IN_FLIGHT_MS = 2500;

const keyOf = (island: number, id: number, genes: Float64Array, row: number, length: number): string =>
  `${island} ${id} ${fingerprint(genes, row * length, length)}`;

/** Keeps a run's journal, and counts the evaluations that are made again although it holds them. */
export class SimulatedJournal {
  readonly appends: JournalEntry[][] = [];
  readonly repeats: string[] = [];
  private storedAt = new Map<string, number>();
  /** Each island has been with its holder since this term, or this revision of one, which began at this time. */
  private readonly holdings = new Map<number, { worker: string; term: number; since: number; at: number }>();

  /** A resumed run has a new clock. */
  resume(): void {
    this.storedAt = new Map([...this.storedAt.keys()].map((key) => [key, Number.NEGATIVE_INFINITY]));
    this.repeats.length = 0;
  }

  /** Gives the journal as a store would, in its stored format. */
  async *readJournal() {
    yield { bytes: packEntries(this.appends.flat()), before: 0, after: 1 };
  }

  onAssign(worker: string, { term, revision: since = term, islands }: MessageOf<"assign">, at: number): void {
    for (const { island } of islands) {
      const known = this.holdings.get(island);
      if (known && (since <= known.since || (known.worker === worker && known.term === term))) continue;
      this.holdings.set(island, { worker, term, since, at });
    }
  }

  /**
   * A worker whose islands have gone to others may not know it yet, and cannot know what they have stored. `term` is
   * the latest term or revision that it does know of.
   */
  onCall(batch: Batch, index: number, term: number, now: number): void {
    const key = keyOf(batch.island, batch.idOf(index), batch.genes, batch.rows[index], batch.length);
    const storedAt = this.storedAt.get(key) ?? Number.POSITIVE_INFINITY;
    const { since, at } = this.holdings.get(batch.island);
    if (term >= since && storedAt < Math.max(at, now - IN_FLIGHT_MS)) this.repeats.push(key);
  }

  /** Gives a node's way to the journal. It keeps its appends in order, and waits while the node is cut off. */
  portOf(
    network: Network,
    node: string,
    isAlive: () => boolean,
    delay: () => number,
    isFull: () => boolean,
  ): JournalPort {
    const waiting: (() => void)[] = [];
    const whenReachable = (act: () => void): void =>
      network.after(delay(), () => {
        if (isAlive() && (network.cutOff.has(node) || isFull())) network.after(250, () => whenReachable(act));
        else if (isAlive()) act();
      });
    let group: [JournalEntry[], (position: number) => void][] = [];
    return {
      mode: "all",
      append: (entries, onStored) => {
        if (group.push([entries, onStored]) > 1) return;
        whenReachable(() => {
          const stored = group;
          group = [];
          const position = this.store(
            stored.flatMap(([some]) => some),
            network.now,
          );
          waiting.push(
            ...stored.map(
              ([, acknowledge]) =>
                () =>
                  acknowledge(position),
            ),
          );
          whenReachable(() => {
            for (const acknowledge of waiting.splice(0, stored.length)) acknowledge();
          });
        });
      },
      read: (from, onEntry, onEnd, filter) =>
        whenReachable(() => {
          const end = this.appends.length;
          whenReachable(() => {
            for (let at = from; at < end; at++)
              for (const entry of this.appends[at])
                if (!filter || filter.values.includes(entry[filter.field])) onEntry(entry, at);
            onEnd(end);
          });
        }),
    };
  }

  private store(entries: JournalEntry[], now: number): number {
    for (const { kind, term, island, ids, genes } of entries) {
      // What comes from a term that is over may be too late for the islands, which have read the journal already.
      if (kind === "call" || term < this.holdings.get(island).since) continue;
      const length = genes.length / ids.length;
      for (const [row, id] of ids.entries()) {
        const key = keyOf(island, id, genes, row, length);
        if (!this.storedAt.has(key)) this.storedAt.set(key, now);
      }
    }
    return this.appends.push(entries);
  }
}
