import type { Space } from "../genome/genome.js";
import type { Random } from "../random/random.js";

/** An operator may know this much of the island that it works on. */
export interface Scope {
  readonly space: Space;
  random: Random;
  /** The parents are of this generation, which the paper calls t. */
  generation: number;
  /** This share of the run is done. The paper calls it t/T. */
  progress: number;
}

/** A selection fills `chosen` with rows, each drawn independently, so that neighbours are a random pair. */
export type Selection = (merits: Float64Array, chosen: Int32Array, scope: Scope) => void;

/**
 * A crossover reads the parents that start at `a` and `b`, and writes two children, one after the other, from `c` on.
 */
export type Crossover = (
  parents: Float64Array,
  a: number,
  b: number,
  children: Float64Array,
  c: number,
  scope: Scope,
) => void;

/** A mutation changes the genome that starts at `at`. */
export type Mutation = (genes: Float64Array, at: number, scope: Scope) => void;
