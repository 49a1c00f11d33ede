const BITS = 30;
const MOST_FIELDS = 7;

/**
 * A signature packs a point's costs, each rounded down to a grid, into one integer, so that one subtraction compares them
 * all. It rules out most pairs in which neither point covers the other, and never one in which one does, so the grid has
 * no effect on any result. The first objective is left out, since lexical order settles it.
 */
export class Grid {
  /** Each field has a spare bit on top, which a subtraction clears where that field is the greater. */
  readonly guards: number;
  private readonly bits: number;
  private readonly lows: number[] = [];
  private readonly factors: number[] = [];

  /** The grid fits the first `count` points, whose costs lie end to end. Others fall into its outer cells. */
  constructor(cells: ArrayLike<number>, count: number, width: number) {
    const fields = Math.min(width - 1, MOST_FIELDS);
    this.bits = Math.floor(BITS / fields);
    this.guards = 0;
    for (let i = 1; i <= fields; i++) {
      let low = Number.POSITIVE_INFINITY;
      let high = Number.NEGATIVE_INFINITY;
      for (let at = i; at < count * width; at += width) {
        if (cells[at] < low) low = cells[at];
        if (cells[at] > high) high = cells[at];
      }
      const steps = 1 << (this.bits - 1);
      this.lows.push(low);
      this.factors.push(high > low ? steps / (high - low) : 0);
      this.guards = (this.guards << this.bits) | steps;
    }
  }

  signatureOf(cells: ArrayLike<number>, at = 0): number {
    const { bits, lows, factors } = this;
    const top = (1 << (bits - 1)) - 1;
    let signature = 0;
    for (let i = 0; i < lows.length; i++) {
      const step = (cells[at + 1 + i] - lows[i]) * factors[i];
      signature = (signature << bits) | (step >= top ? top : step > 0 ? step | 0 : 0);
    }
    return signature;
  }
}

/** This is false only if the point with the signature `a` does not cover the one with `b`. */
export const mayCover = (a: number, b: number, guards: number): boolean => (((b | guards) - a) & guards) === guards;
