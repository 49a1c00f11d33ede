// Where every gene is whole, a search that closes in asks for the same genomes again and again. These are answered here.
import { copyIndividual, emptyPopulation, FAILED, fingerprint, type Population, sameGenes } from "../../population.js";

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

/** Writes in the genome's merit if it is known, and says whether it was. */
export function recall(memo: Memo, probes: Population, row: number, length: number): boolean {
  const { genes, merits } = memo.known;
  const slot = slotOf(memo, probes, row, length);
  if (memo.allowance === 0 || Number.isNaN(merits[slot])) return false;
  if (!sameGenes(genes, slot * length, probes.genes, row * length, length)) return false;
  memo.allowance--;
  probes.merits[row] = merits[slot];
  return true;
}
