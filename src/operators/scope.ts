import type { Space } from "../genome/genome.js";
import type { Random } from "../random/random.js";

/** What an operator may know of the island that it works on. */
export interface Scope {
  readonly space: Space;
  random: Random;
  /** t: the generation that breeds. */
  generation: number;
  /** t/T: the share of the run that is done. */
  progress: number;
}

/** Fills `chosen` with rows, each drawn independently, so that neighbours are a random pair. */
export type Selection = (merits: Float64Array, chosen: Int32Array, scope: Scope) => void;

/** Reads the parents that start at `a` and `b`, and writes two children, one after the other, from `c` on. */
export type Crossover = (
  parents: Float64Array,
  a: number,
  b: number,
  children: Float64Array,
  c: number,
  scope: Scope,
) => void;

/** Changes the genome that starts at `at`. */
export type Mutation = (genes: Float64Array, at: number, scope: Scope) => void;
