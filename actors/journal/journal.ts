import type { Plan } from "../../src/problem/plan.js";
import type { EntryFilter, JournalEntry, JournalState, ScoresEntry, Whereabouts } from "../journal-entry.js";
import type { IslandSnapshot } from "../messages/islands.js";
import { IslandJournal, oldestEvaluations } from "./island-journal.js";
import { FIRST_BYTES, Retention } from "./retention.js";
import type { JournalWriter } from "./writer.js";

export interface JournalListener {
  /** A read has ended, and may have brought evaluations that are being waited for. */
  onRead(): void;
  /** With a cache, this callback gets the entries that no island of this worker will replay. */
  onEarlier?(entry: ScoresEntry): void;
}

/**
 * Reads and writes the journal for the islands of one worker, in one term. It reads before they ask for anything, and
 * again before any work is repeated. So no evaluation that the store has acknowledged is made twice.
 */
export class Journal {
  readonly islands = new Map<number, IslandJournal>();
  readonly retention: Retention;
  private state: "stale" | "reading" | "fresh" | "closed" = "stale";
  /**
   * The read under way began too early: for entries that others have stored since, or for an island that has gone back.
   */
  private staleAgain = false;
  private rewound = false;
  /** The next read needs to look only here. The list is undefined if it must look everywhere. */
  private sought: Whereabouts[] | undefined = undefined;
  /** All entries before this position have been read. It is undefined before the first read. */
  private readTo: number | undefined = undefined;

  constructor(
    private readonly plan: Plan,
    public term: number,
    snapshots: readonly IslandSnapshot[],
    readonly writer: JournalWriter,
    private readonly listener: JournalListener,
  ) {
    for (const snapshot of snapshots) this.islands.set(snapshot.island, new IslandJournal(snapshot, term, writer));
    this.retention = new Retention(plan, writer.port.mode, snapshots[0]?.journal?.eachMs ?? 0);
  }

  /** The journal is known to reach this position. */
  get position(): number {
    return Math.max(this.readTo ?? 0, this.writer.position);
  }

  get whole(): boolean {
    for (const { whole } of this.islands.values()) if (!whole) return false;
    return true;
  }

  get fresh(): boolean {
    return this.state === "fresh";
  }

  of(island: number): IslandJournal {
    return this.islands.get(island) as IslandJournal;
  }

  /** Says whether the last read of the journal is up to date. If not, it starts another. */
  ensureFresh(): boolean {
    if (this.state === "stale") this.read();
    return this.state === "fresh";
  }

  /** Someone else may have stored evaluations since the last read. */
  invalidate(where?: Whereabouts): void {
    if (where) this.sought?.push(where);
    else this.sought = undefined;
    if (this.state === "fresh") this.state = "stale";
    else if (this.state === "reading") this.staleAgain = true;
  }

  rewind(island: number): void {
    this.of(island).rewind(this.position);
    this.invalidate();
    this.rewound = true;
  }

  /** Takes on islands that others have held, whose entries must be read before any more is scored. */
  adopt(snapshots: readonly IslandSnapshot[]): void {
    for (const snapshot of snapshots)
      this.islands.set(snapshot.island, new IslandJournal(snapshot, this.term, this.writer));
    this.invalidate();
    this.rewound = true;
  }

  /** Gives the entries from now on this revision as their term, so that they count before those of earlier holders. */
  revise(revision: number): void {
    this.term = Math.max(this.term, revision);
    for (const { builder } of this.islands.values()) {
      builder.close();
      builder.term = this.term;
    }
  }

  save(snapshot: IslandSnapshot): JournalState {
    const place = this.of(snapshot.island).save(oldestEvaluations(snapshot), this.position);
    return { ...place, eachMs: this.retention.eachMs };
  }

  /** Sends what has been gathered. If that ends with this worker's own work, `tookMs` says how long it took. */
  send(tookMs?: number): void {
    for (const { builder } of this.islands.values()) builder.close();
    this.writer.send(tookMs);
  }

  whenStored(act: () => void): void {
    this.send();
    this.writer.whenStored(act);
  }

  close(): void {
    this.send();
    this.state = "closed";
  }

  private read(): void {
    this.state = "reading";
    // The worker's own entries, also those of an earlier term, must be among what is read.
    this.whenStored(() => {
      const islands = [...this.islands.values()];
      const { sought } = this;
      const from = sought
        ? sought.reduce((least, where) => Math.min(least, where.from), this.position)
        : Math.min(this.start(), ...islands.map(({ unreadFrom }) => unreadFrom ?? Number.POSITIVE_INFINITY));
      this.sought = [];
      this.staleAgain = false;
      this.rewound = false;
      this.writer.port.read(
        from,
        (entry, before) => this.take(entry, before),
        // A read of some nodes' entries does not count as having reached the end.
        (position) => this.endRead(sought ? 0 : position),
        this.filterFor(sought),
      );
    });
  }

  private filterFor(sought: Whereabouts[] | undefined): EntryFilter | undefined {
    if (sought) return { field: "node", values: [...new Set(sought.map(({ node }) => node))] };
    // A cache also learns from the other islands' entries.
    return this.listener.onEarlier ? undefined : { field: "island", values: [...this.islands.keys()] };
  }

  private start(): number {
    const islands = [...this.islands.values()];
    if (this.readTo !== undefined) {
      // The read skips entries from before the work under way began. They are mostly this worker's own, and can be
      // many.
      return Math.max(this.readTo, Math.min(...islands.map(({ firstMark }) => firstMark ?? this.position)));
    }
    // A cache begins each term empty, and would pay again for genomes that the run has scored before.
    const [{ bytes }] = islands;
    const small = bytes * this.plan.settings.islands < FIRST_BYTES;
    return this.listener.onEarlier && small ? 0 : Number.POSITIVE_INFINITY;
  }

  private take(entry: JournalEntry, before: number): void {
    const island = this.islands.get(entry.island);
    if (this.state === "closed") return;
    if (island && entry.ids[entry.ids.length - 1] >= island.firstId) island.table.add(entry, before);
    else if (entry.kind !== "call") this.listener.onEarlier?.(entry);
  }

  private endRead(position: number): void {
    if (this.state === "closed") return;
    this.readTo = Math.max(this.readTo ?? 0, position);
    if (!this.rewound) for (const island of this.islands.values()) island.unreadFrom = undefined;
    this.state = this.staleAgain ? "stale" : "fresh";
    this.listener.onRead();
  }
}
