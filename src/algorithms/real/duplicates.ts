// Where every gene is whole, a search that closes in asks for the same genomes again and again. These are answered here.
import {
  copyIndividual,
  emptyPopulation,
  FAILED,
  fingerprint,
  type Population,
  sameGenes,
} from "../../population/population.js";

const MOST_GENOMES = 2048;
const MOST_GENES = 2 ** 15;
/** Each evaluation earns this many free answers, so that a search of a small space still spends its budget. */
const EARNED = 20;
const MOST_SAVED_UP = 2000;

export interface Memo {
  /** Each genome is in the one slot that it hashes to. An empty slot has no score. */
  known: Population;
  allowance: number;
}

export function emptyMemo(length: number): Memo {
  const known = emptyPopulation(Math.min(MOST_GENOMES, Math.ceil(MOST_GENES / length)), length);
  known.merits.fill(Number.NaN);
  return { known, allowance: 0 };
}

const slotOf = ({ known }: Memo, { genes }: Population, row: number, length: number): number =>
  (fingerprint(genes, row * length, length) >>> 0) % known.merits.length;

/** A failure is not kept, since it may have been the machine's. */
export function memorise(memo: Memo, scored: Population, row: number, length: number): void {
  memo.allowance = Math.min(MOST_SAVED_UP, memo.allowance + EARNED);
  if (scored.merits[row] > FAILED) copyIndividual(scored, row, memo.known, slotOf(memo, scored, row, length), length);
}

/** Answers one batch's repeats: those that are known, and those that come twice in it. */
export class Repeats {
  /** By slot, the row that is to be scored for it. */
  private readonly pending = new Map<number, number>();
  private readonly twins: [row: number, first: number][] = [];

  constructor(
    private readonly memo: Memo,
    private readonly probes: Population,
    private readonly length: number,
  ) {}

  /** Says whether the row needs no score of its own. */
  answer(row: number): boolean {
    const { memo, probes, length } = this;
    const slot = slotOf(memo, probes, row, length);
    const isIn = ({ genes }: Population, at: number) =>
      sameGenes(genes, at * length, probes.genes, row * length, length);
    const first = this.pending.get(slot);
    const known = !Number.isNaN(memo.known.merits[slot]) && isIn(memo.known, slot);
    if (memo.allowance === 0 || !(known || (first !== undefined && isIn(probes, first)))) {
      this.pending.set(slot, row);
      return false;
    }
    memo.allowance--;
    if (known) probes.merits[row] = memo.known.merits[slot];
    else this.twins.push([row, first as number]);
    return true;
  }

  /** Once these rows have been scored. */
  settle(scored: Iterable<number>): void {
    const { memo, probes, length } = this;
    for (const row of scored) memorise(memo, probes, row, length);
    for (const [row, first] of this.twins) probes.merits[row] = probes.merits[first];
  }
}
