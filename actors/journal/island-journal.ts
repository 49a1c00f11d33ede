import type { JournalEntry, JournalState } from "../journal-entry.js";
import type { IslandSnapshot } from "../messages/islands.js";
import { EntryBuilder } from "./entry-builder.js";
import { ReplayTable } from "./replay-table.js";
import { type JournalWriter, sizeOf } from "./writer.js";

export function oldestEvaluations({ states }: Pick<IslandSnapshot, "states">): number {
  return states[0]?.tally.evaluations ?? 0;
}

/** An island that began with no journal has a gap in its history. */
export function isWhole({ journal, states }: IslandSnapshot): boolean {
  return journal?.whole ?? states.every((state) => state === null);
}

/** Tracks one island's part of the journal: what it can replay, what it is writing, and where its entries lie. */
export class IslandJournal {
  table = new ReplayTable();
  readonly builder: EntryBuilder;
  bytes: number;
  whole: boolean;
  /** The island never goes back to before this id. */
  firstId: number;
  /** Until the journal has been read, the island's entries are known only to lie after this position. */
  unreadFrom: number | undefined;
  /** Evaluations from a mark's id on were begun in this term after its position. Both rise along the list. */
  private marks: { id: number; position: number }[] = [];

  constructor(
    snapshot: IslandSnapshot,
    term: number,
    private readonly writer: JournalWriter,
  ) {
    this.bytes = snapshot.journal?.bytes ?? 0;
    this.whole = isWhole(snapshot);
    this.firstId = oldestEvaluations(snapshot);
    this.unreadFrom = snapshot.journal?.from ?? 0;
    this.builder = new EntryBuilder(term, (entry) => this.write(entry));
  }

  /** All of this term's work that the island may still need began after this position. */
  get firstMark(): number | undefined {
    return this.marks[0]?.position;
  }

  write(entry: JournalEntry): void {
    const bytes = sizeOf(entry);
    this.bytes += bytes;
    this.writer.add(entry, bytes);
  }

  /** Notes that work with this id begins now, when the journal is known to reach `position`. */
  mark(id: number, position: number): void {
    const last = this.marks[this.marks.length - 1];
    if (!last || (position > last.position && id > last.id)) this.marks.push({ id, position });
  }

  /** The island has gone back, so its own entries must be read too. */
  rewind(position: number): void {
    this.unreadFrom = this.from(position);
    this.table = new ReplayTable();
  }

  /** Forgets what lies before `firstId`, and says where the rest is. The journal reaches `position`. */
  save(firstId: number, position: number): Omit<JournalState, "eachMs"> {
    this.firstId = firstId;
    this.table.trim(firstId);
    // A call has the id of the evaluation after it, so a mark with this very id may have come after one.
    this.marks = this.marks.slice(
      Math.max(
        0,
        this.marks.findLastIndex(({ id }) => id < firstId),
      ),
    );
    return { from: this.from(position), bytes: this.bytes, whole: this.whole };
  }

  private from(position: number): number {
    return this.unreadFrom ?? Math.min(this.table.from, this.firstMark ?? position);
  }
}
