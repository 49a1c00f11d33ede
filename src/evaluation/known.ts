import type { Space } from "../genome/genome.js";
import { decodeFields, encodeFields } from "../genome/mixed.js";
import { fingerprint, sameGenes } from "../population/population.js";
import type { WarmStart } from "../problem/warm-start.js";
import type { Evaluation } from "./evaluation.js";

/** Gives the genes that a table of values would lead to. On a log scale they differ from the search's in the last digits. */
export function genesByValue({ fields }: Space, genes: ArrayLike<number>): ArrayLike<number> {
  return fields ? encodeFields("genes", decodeFields(fields, genes), fields, true) : genes;
}

/** Finds genomes among those of a flat array, for 8 to 16 bytes each. */
export class GenomeIndex {
  /** A slot holds a row plus one, or 0. */
  private readonly slots: Int32Array;

  constructor(
    private readonly genes: Float64Array,
    private readonly length: number,
  ) {
    this.slots = new Int32Array(1 << (33 - Math.clz32(genes.length / length + 1)));
  }

  /** Gives false, and adds nothing, if a row with the same genes has been added. */
  add(row: number): boolean {
    const slot = this.slotOf(this.genes, row * this.length);
    if (this.slots[slot] > 0) return false;
    this.slots[slot] = row + 1;
    return true;
  }

  /** Gives the row of the genome that starts at `at`, or -1. */
  find(genes: Float64Array, at: number): number {
    return this.slots[this.slotOf(genes, at)] - 1;
  }

  private slotOf(genes: Float64Array, at: number): number {
    const { slots, length } = this;
    const mask = slots.length - 1;
    // The fingerprint's low bits are alike for small whole numbers, so its high ones choose the slot.
    let slot = Math.imul(fingerprint(genes, at, length), 0x85ebca6b) >>> Math.clz32(mask);
    while (slots[slot] > 0 && !sameGenes(genes, at, this.genes, (slots[slot] - 1) * length, length))
      slot = (slot + 1) & mask;
    return slot;
  }
}

export function knownEvaluation({ merits, outputs, causes }: WarmStart, row: number, id: number): Evaluation {
  const cause = causes[row - merits.length + causes.length];
  return {
    id,
    merit: merits[row],
    ...(cause !== undefined && { failure: { kind: "returned", cause } }),
    ...(outputs?.[row] && { outputs: outputs[row] }),
  };
}

/** A worker makes a cache for each term, but must index a million rows only once. */
const indices = new WeakMap<WarmStart, GenomeIndex>();

/** Gives the warm start's evaluation of the genome that starts at `at`, if it has one. */
export function findKnown(
  space: Space,
  warmStart: WarmStart,
  genes: Float64Array,
  at: number,
  id: number,
): Evaluation | undefined {
  let index = indices.get(warmStart);
  if (!index) {
    index = new GenomeIndex(warmStart.genes, space.length);
    for (const row of warmStart.merits.keys()) index.add(row);
    indices.set(warmStart, index);
  }
  const row = space.fields
    ? index.find(Float64Array.from(genesByValue(space, genes.subarray(at, at + space.length))), 0)
    : index.find(genes, at);
  return row < 0 ? undefined : knownEvaluation(warmStart, row, id);
}
