import type { Batch } from "../../src/evaluation/batch.js";
import type { Call } from "../../src/evaluation/call.js";
import type { Evaluation } from "../../src/evaluation/evaluation.js";
import { sameGenes } from "../../src/population/population.js";
import type { CallEntry, JournalEntry, ScoresEntry } from "../journal-entry.js";

/** A row is one evaluation or call of an entry. */
export interface Row<Entry = JournalEntry> {
  entry: Entry;
  row: number;
}

export function evaluationAt({ ids, merits, details }: ScoresEntry, row: number): Evaluation {
  return details.find(({ id }) => id === ids[row]) ?? { id: ids[row], merit: merits[row] };
}

/** Holds the entries that one island may go through again, because it goes on from a state before them. */
export class ReplayTable {
  /** No entry has a higher id than this, so an island that is past it needs no lookups. */
  lastId = -1;
  private entries: { entry: JournalEntry; before: number; lastId: number }[] = [];
  /** The index is made only when a lookup needs it, and covers the first `indexed` entries. */
  private byId = new Map<number, Row[]>();
  private indexed = 0;

  /** All entries lie after this position of the journal. */
  get from(): number {
    return this.entries.reduce((least, { before }) => Math.min(least, before), Number.POSITIVE_INFINITY);
  }

  add(entry: JournalEntry, before: number): void {
    const lastId = entry.ids[entry.ids.length - 1];
    this.entries.push({ entry, before, lastId });
    this.lastId = Math.max(this.lastId, lastId);
  }

  /** Forgets the entries that an island with this many evaluations has left behind. */
  trim(evaluations: number): void {
    const entries = this.entries.filter(({ lastId }) => lastId >= evaluations);
    if (entries.length === this.entries.length) return;
    this.entries = entries;
    this.byId = new Map();
    this.indexed = 0;
  }

  /** An id alone is no key, since a last local search or other limits may give it to another genome. */
  findScore(batch: Batch, index: number): Row<ScoresEntry> | undefined {
    const { genes, rows, length } = batch;
    const matches = (found: Row): found is Row<ScoresEntry> =>
      found.entry.kind !== "call" &&
      sameGenes(found.entry.genes, found.row * length, genes, rows[index] * length, length);
    return this.rowsWith(batch.idOf(index)).find(matches);
  }

  findCall({ name, genes, evaluation }: Call): CallEntry | undefined {
    const matches = (found: Row): found is Row<CallEntry> =>
      found.entry.kind === "call" && found.entry.name === name && found.entry.genes.every((g, i) => g === genes[i]);
    return this.rowsWith(evaluation).find(matches)?.entry;
  }

  /**
   * What an island took in comes before a copy, and a later term before an earlier one, since the run's checkpoints rest
   * on those. So a timeout or a crash, once it has been taken in, stays what it was.
   */
  private rowsWith(id: number): Row[] {
    if (id > this.lastId) return [];
    for (; this.indexed < this.entries.length; this.indexed++) {
      const { entry } = this.entries[this.indexed];
      for (const [row, key] of entry.ids.entries()) this.byId.set(key, [...(this.byId.get(key) ?? []), { entry, row }]);
    }
    const rank = ({ entry }: Row): number => (entry.kind === "copy" ? -1 : entry.term);
    return this.byId.get(id)?.sort((a, b) => rank(b) - rank(a)) ?? [];
  }
}
