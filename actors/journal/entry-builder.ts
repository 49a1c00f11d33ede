import type { Batch } from "../../src/evaluation/batch.js";
import { copyGenes } from "../../src/population/population.js";
import type { Origin, ScoresEntry } from "../journal-entry.js";
import { plainEvaluation } from "../messages/evaluations.js";

/** An entry ends at about this many genes, so that it can be read in little memory. */
const MOST_GENES = 32_768;

/** Gathers evaluations into as few entries as it can, since an entry costs as much to store as many quick evaluations. */
export class EntryBuilder {
  private entry: ScoresEntry | undefined = undefined;
  private merits: number[] = [];
  /** The genes are copied here, since the search soon writes over a batch's. */
  private genes = new Float64Array(0);
  private used = 0;

  constructor(
    public term: number,
    private readonly onEntry: (entry: ScoresEntry) => void,
  ) {}

  /** Adds the evaluation at `index`, which took `ms` of its origin's time. */
  add(kind: ScoresEntry["kind"], batch: Batch, index: number, origin: Origin, ms: number): void {
    const { length } = batch;
    const id = batch.idOf(index);
    if (!this.continues(kind, batch, id, origin)) this.close();
    this.entry ??= this.open(kind, batch, origin);
    const { entry } = this;
    const at = entry.ids.length * length;
    if (at + length > this.genes.length) {
      const grown = new Float64Array(2 * (at + length));
      grown.set(this.genes);
      this.genes = grown;
    }
    copyGenes(batch.genes, batch.rows[index] * length, this.genes, at, length);
    entry.ids.push(id);
    this.merits.push(batch.merits[index]);
    const detail = batch.details?.get(index);
    if (detail) entry.details.push(plainEvaluation(detail));
    entry.ms += ms;
    entry.endedAt = origin.endedAt;
    this.used = at + length;
  }

  close(): void {
    const { entry } = this;
    if (!entry) return;
    entry.genes = this.genes.slice(0, this.used);
    entry.merits = new Float64Array(this.merits);
    this.entry = undefined;
    this.merits = [];
    this.onEntry(entry);
  }

  private continues(kind: ScoresEntry["kind"], batch: Batch, id: number, origin: Origin): boolean {
    const { entry } = this;
    if (entry?.kind !== kind || entry.island !== batch.island || entry.generation !== batch.generation) return false;
    const sameWorker = entry.node === origin.node && entry.worker === origin.worker;
    return sameWorker && id > entry.ids[entry.ids.length - 1] && this.used < MOST_GENES;
  }

  private open(kind: ScoresEntry["kind"], { island, generation }: Batch, { node, worker }: Origin): ScoresEntry {
    const { term, genes } = this;
    return {
      kind,
      term,
      island,
      generation,
      ids: [],
      genes,
      merits: genes,
      details: [],
      node,
      worker,
      ms: 0,
      endedAt: 0,
    };
  }
}
