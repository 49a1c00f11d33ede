import type { Outputs } from "../outputs.js";
import { FAILED, fingerprint, sameGenes } from "./population.js";

export const MAX_TIES = 100;

export interface ChampionState {
  merit: number;
  /** The merit was reached in this generation. */
  generation: number;
  /** The first genome to have that merit comes first, and then those that tie with it. None is ever changed. */
  genomes: Float64Array[];
  /** The search of this name reached the merit. The algorithm "ga" names none. */
  foundBy?: string;
  /** The outputs are those of the first genome. */
  outputs?: Outputs;
}

/** The rows that are marked with a 1 are known to hold the one genome that has reached `merit`. */
export interface ChampionCopies {
  merit: number;
  rows: Uint8Array;
}

/** A champion is the best individual that an island has ever held. */
export class Champion {
  merit = FAILED;
  foundBy: string | undefined = undefined;
  outputs: Outputs | undefined = undefined;
  private generation = 0;
  private genomes: Float64Array[] = [];
  private fingerprints: number[] = [];

  constructor(
    private readonly length: number,
    state?: ChampionState,
  ) {
    if (state) this.restore(state);
  }

  /** Takes over a saved champion, which must be better than this one. */
  restore(state: ChampionState): void {
    for (const genes of state.genomes) this.consider(genes, 0, state.merit, state.generation);
    this.foundBy = state.foundBy;
    this.outputs = state.outputs;
  }

  get genes(): Float64Array {
    return this.genomes[0];
  }

  /** All the genomes that have reached this merit are the same. It is undefined if there are ties. */
  get soleMerit(): number | undefined {
    return this.genomes.length === 1 ? this.merit : undefined;
  }

  consider(
    genes: Float64Array,
    at: number,
    merit: number,
    generation: number,
    foundBy?: string,
    outputs?: Outputs,
  ): void {
    const { length } = this;
    if (merit > this.merit) {
      this.merit = merit;
      this.foundBy = foundBy;
      this.outputs = outputs;
      this.generation = generation;
      this.genomes = [genes.slice(at, at + length)];
      this.fingerprints = [];
    } else if (merit === this.merit && merit > FAILED && this.fingerprints.length < MAX_TIES) {
      if (!sameGenes(genes, at, this.genomes[0], 0, length)) this.addTie(genes, at);
    }
  }

  private addTie(genes: Float64Array, at: number): void {
    const { length, fingerprints, genomes } = this;
    const print = fingerprint(genes, at, length);
    for (let tie = 0; tie < fingerprints.length; tie++) {
      if (fingerprints[tie] === print && sameGenes(genes, at, genomes[tie + 1], 0, length)) return;
    }
    fingerprints.push(print);
    genomes.push(genes.slice(at, at + length));
  }

  save(): ChampionState {
    const { merit, generation, foundBy, outputs } = this;
    return { merit, generation, genomes: [...this.genomes], ...(foundBy && { foundBy }), ...(outputs && { outputs }) };
  }
}
