import type { Steps } from "../evaluation/request.js";

/**
 * The engine maximises merits, but the published methods minimise, so they are given values. Only the two adapters
 * (`LocalObjective` and `NormalizedProblem`) convert, and only through this function, which is its own inverse.
 * It never gives -0, which would not survive being stored.
 */
export const flipSign = (meritOrValue: number): number => 0 - meritOrValue;

/**
 * A local method minimises an objective. The objective remembers the best point that it was asked about, so a method
 * returns nothing. It ends a method by throwing when the budget is spent.
 */
export interface Objective {
  /** The bounds are finite, and `lower[i] < upper[i]`. No point outside them may be asked about. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Gives the values at these points, which are scored together. A failed score is Infinity. */
  values(points: readonly Float64Array[]): Steps<number[]>;
  /** Gives the problem's own gradient at `x`. It is undefined where it has none, or where that is not finite. */
  gradient(x: Float64Array): Steps<Float64Array | undefined>;
}

/** A local method searches downhill from `start`, whose finite `value` is known. It draws no random numbers. */
export type LocalMethod = (objective: Objective, start: Float64Array, value: number, maxIterations: number) => Steps;
