import type { Objective } from "./objective.js";

export interface Point {
  readonly x: Float64Array;
  readonly value: number;
}

/** A change of this size in `value` may be only rounding. */
export function rounding(value: number): number {
  return 2 * Number.EPSILON * Math.abs(value);
}

/** A box holds the bounds. A length "in widths" is a share of the distance between a gene's bounds. */
export class Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly width: Float64Array;

  constructor({ lower, upper }: Pick<Objective, "lower" | "upper">) {
    this.lower = lower;
    this.upper = upper;
    this.width = lower.map((low, i) => Math.min(upper[i] - low, Number.MAX_VALUE));
  }

  /** Every gene that is asked about passes through here. NaN, which overflow can give, becomes the lower bound. */
  clamp(i: number, gene: number): number {
    return gene > this.lower[i] ? Math.min(gene, this.upper[i]) : this.lower[i];
  }

  /** Gives the shortest move worth making. The box sets a floor, or a minimum at zero would be chased to 1e-308. */
  grain(i: number, gene: number): number {
    return 2 * Number.EPSILON * Math.max(Math.abs(gene), 1e-4 * this.width[i]);
  }

  /** Gives a copy of `x` with one gene changed. */
  moved(x: Float64Array, i: number, gene: number): Float64Array {
    return x.with(i, this.clamp(i, gene));
  }

  /** Gives the point a `share` of the way from `from` to `to`, or the nearest one in the box. */
  between(from: Float64Array, to: Float64Array, share: number): Float64Array {
    return from.map((gene, i) => this.clamp(i, gene + share * (to[i] - gene)));
  }
}
