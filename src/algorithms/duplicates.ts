// These filters keep a search from paying twice for one genome. Each of them changes which genomes are counted, and so
// is part of the result and of the saved state. That is why the cache (src/evaluation/cache.ts) cannot serve here: it
// only saves calls, may forget at any time, and must leave the result as it is. Nor can one filter serve for another:
// - `DuplicateFilter` gives a duplicate its known score, because a solver needs a value for every point that it drew.
// - `markRecent` keeps no scores or genes, because the discrete climb simply draws another child.
import {
  copyIndividual,
  emptyPopulation,
  FAILED,
  fingerprint,
  type Population,
  sameGenes,
} from "../population/population.js";

const MOST_GENOMES = 2048;
const MOST_GENES = 2 ** 15;
/** Each evaluation earns this many free answers, so that a search of a small space still spends its budget. */
const EARNED = 20;
const MOST_SAVED_UP = 2000;

const BUCKET = 8;
/** About this many generations of fingerprints are remembered. */
const RECENT_GENERATIONS = 64;
const MOST_RECENT = 2 ** 16;

const hashOf = (genes: Float64Array, row: number, length: number): number =>
  fingerprint(genes, row * length, length) >>> 0;

const sameRows = (a: Population, i: number, b: Population, j: number, length: number): boolean =>
  sameGenes(a.genes, i * length, b.genes, j * length, length);

/** A score table holds the latest scores of genomes that have no real gene or inactive ones, where a search often repeats itself. */
export interface ScoreTable {
  /** Each genome is in the one slot that it hashes to. An empty slot has no score. */
  known: Population;
  /** This many more duplicates may be answered without an evaluation. */
  allowance: number;
}

export const scoreTableSize = (length: number): number => Math.min(MOST_GENOMES, Math.ceil(MOST_GENES / length));

export function emptyScoreTable(length: number): ScoreTable {
  const known = emptyPopulation(scoreTableSize(length), length);
  known.merits.fill(Number.NaN);
  return { known, allowance: 0 };
}

const slotOf = ({ known }: ScoreTable, { genes }: Population, row: number, length: number): number =>
  hashOf(genes, row, length) % known.merits.length;

/** The table does not keep a failure, since that may have been the machine's. */
export function storeScore(table: ScoreTable, scored: Population, row: number, length: number): void {
  table.allowance = Math.min(MOST_SAVED_UP, table.allowance + EARNED);
  if (scored.merits[row] > FAILED) copyIndividual(scored, row, table.known, slotOf(table, scored, row, length), length);
}

/** This filter answers one batch's duplicates: genomes that are in the table, and those that the batch holds twice. */
export class DuplicateFilter {
  /** This maps a slot of the table to the row that is to be scored for it. */
  private readonly pending = new Map<number, number>();
  private readonly copies: [row: number, first: number][] = [];

  constructor(
    private readonly table: ScoreTable,
    private readonly batch: Population,
    private readonly length: number,
  ) {}

  /** The result is true if the row is a duplicate, which needs no evaluation of its own. */
  answer(row: number): boolean {
    const { table, batch, length } = this;
    const slot = slotOf(table, batch, row, length);
    const first = this.pending.get(slot);
    const known = !Number.isNaN(table.known.merits[slot]) && sameRows(table.known, slot, batch, row, length);
    if (table.allowance === 0 || !(known || (first !== undefined && sameRows(batch, first, batch, row, length)))) {
      this.pending.set(slot, row);
      return false;
    }
    table.allowance--;
    if (known) batch.merits[row] = table.known.merits[slot];
    else this.copies.push([row, first as number]);
    return true;
  }

  /** Once these rows have been scored, their scores go to the table and to their copies in the batch. */
  settle(scored: Iterable<number>): void {
    const { table, batch, length } = this;
    for (const row of scored) storeScore(table, batch, row, length);
    for (const [row, first] of this.copies) batch.merits[row] = batch.merits[first];
  }
}

export const recentSize = (populationSize: number): number =>
  Math.min(MOST_RECENT, RECENT_GENERATIONS * populationSize);

/**
 * This adds the genome to the `recent` fingerprints, and says whether it was a duplicate. A fingerprint hashes to a
 * small bucket, which forgets the one that it met longest ago.
 */
export function markRecent(recent: Float64Array, genes: Float64Array): boolean {
  // Fingerprints count from 1, since 0 is an empty slot.
  const print = hashOf(genes, 0, genes.length) + 1;
  const first = BUCKET * (print % (recent.length / BUCKET));
  let pushed = print;
  for (let slot = first; slot < first + BUCKET; slot++) {
    const held = recent[slot];
    recent[slot] = pushed;
    if (held === print) return true;
    pushed = held;
  }
  return false;
}
