import type { ScoresEntry } from "../../actors/journal-entry.js";
import type { Store } from "../store/store.js";
import { scoresIn } from "./entries.js";

/** Of two entries for one evaluation, that of the later term counts. An evaluator's copy ranks below every term. */
export const rankOf = ({ kind, term }: ScoresEntry): number => (kind === "copy" ? -1 : term);

/** The last local search of one term ran on this island. */
export interface FinalSearch {
  term: number;
  island: number;
  ids: Set<number>;
}

/**
 * A survey notes, for each island and id, whose entry counts, since a later term writes again what it replays. That takes
 * two bytes an evaluation, and is all that a reader keeps of the rows that it has passed.
 */
export class Survey {
  readonly outputNames = new Set<string>();
  /** No text that was seen has a character beyond ASCII. */
  ascii = true;
  /** For each island and id the table has an index into `ranks`, where 0 stands for no entry. */
  private readonly writers: Uint16Array[];
  private readonly ranks = [Number.NEGATIVE_INFINITY];
  private lastTerm = -1;
  private lastFinal: FinalSearch | undefined = undefined;

  constructor(
    islands: number,
    private readonly withCopies: boolean,
  ) {
    this.writers = Array.from({ length: islands }, () => new Uint16Array(0));
  }

  /** The last local search counts only if no later term has searched on. */
  get final(): FinalSearch | undefined {
    return this.lastFinal?.term === this.lastTerm ? this.lastFinal : undefined;
  }

  note(entry: ScoresEntry): void {
    if (entry.island >= this.writers.length || (entry.kind === "copy" && !this.withCopies)) return;
    this.lastTerm = Math.max(this.lastTerm, rankOf(entry));
    if (entry.kind === "final") this.noteFinal(entry);
    else this.noteSearch(entry);
    this.noteText(entry.node);
    for (const { failure, outputs } of entry.details) {
      this.noteText(failure?.cause);
      for (const name in outputs) {
        this.outputNames.add(name);
        this.noteText(outputs[name]);
      }
    }
  }

  /** Notes the whole journal, and gives the position of its end. */
  async noteAll(store: Store, run: string): Promise<number> {
    let position = 0;
    for await (const { entries, after } of scoresIn(store, run, 0)) {
      for (const entry of entries) this.note(entry);
      position = after;
    }
    return position;
  }

  rankAt(island: number, id: number): number {
    return this.ranks[this.writers[island]?.[id] ?? 0];
  }

  /** Gives the island's first id from `from` on that has an entry, or Infinity. */
  nextId(island: number, from: number): number {
    const writers = this.writers[island];
    for (let id = from; id < writers.length; id++) if (writers[id] > 0) return id;
    return Number.POSITIVE_INFINITY;
  }

  private noteSearch(entry: ScoresEntry): void {
    const { ranks } = this;
    const rank = rankOf(entry);
    const known = ranks.lastIndexOf(rank);
    const writer = known < 0 ? ranks.push(rank) - 1 : known;
    let writers = this.writers[entry.island];
    for (const id of entry.ids) {
      if (id >= writers.length) {
        const grown = new Uint16Array(Math.ceil(1.5 * id) + 64);
        grown.set(writers);
        writers = grown;
      }
      if (rank > ranks[writers[id]]) writers[id] = writer;
    }
    this.writers[entry.island] = writers;
  }

  private noteFinal({ term, island, ids }: ScoresEntry): void {
    if (!this.lastFinal || term > this.lastFinal.term) this.lastFinal = { term, island, ids: new Set() };
    if (term === this.lastFinal.term) for (const id of ids) this.lastFinal.ids.add(id);
  }

  private noteText(value: unknown): void {
    if (this.ascii && typeof value === "string") this.ascii = !/[\u0080-\uffff]/.test(value);
  }
}
