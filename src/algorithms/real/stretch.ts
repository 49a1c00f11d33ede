// Bounds such as ±1e20 only say that a gene has none. Mapped evenly onto the unit cube, they would leave no digits for
// the place that matters. So such a gene is mapped by a hyperbolic sine, which is even around the suggested value, and
// logarithmic far from it. All of the range can still be reached.

/** A range is stretched if it is this many times as wide as the suggested value's size, which counts as at least 1. */
const LEAST_EXCESS = 1e5;

const sinh = (t: number): number => (Math.exp(t) - Math.exp(-t)) / 2;
const asinh = (x: number): number =>
  Math.sign(x) * (Math.abs(x) > 1e8 ? Math.LN2 + Math.log(Math.abs(x)) : Math.log(Math.abs(x) + Math.sqrt(1 + x * x)));

export class Stretch {
  private readonly scale: number;
  private readonly from: number;
  private readonly span: number;

  private constructor(
    private readonly anchor: number,
    lower: number,
    upper: number,
  ) {
    this.scale = Math.max(1, Math.abs(anchor));
    this.from = asinh((lower - anchor) / this.scale);
    this.span = asinh((upper - anchor) / this.scale) - this.from;
  }

  /** The result is undefined for a range of an ordinary width. */
  static around(anchor: number, lower: number, upper: number): Stretch | undefined {
    return upper - lower > LEAST_EXCESS * Math.max(1, Math.abs(anchor)) ? new Stretch(anchor, lower, upper) : undefined;
  }

  /** This share of the axis stands for the width of an ordinary range, which is a few times the suggested value. */
  get width(): number {
    return 4 / this.span;
  }

  geneAt(share: number): number {
    return this.anchor + this.scale * sinh(this.from + share * this.span);
  }

  shareOf(gene: number): number {
    return (asinh((gene - this.anchor) / this.scale) - this.from) / this.span;
  }

  /** This is the derivative of `geneAt`. */
  slopeAt(share: number): number {
    const t = this.from + share * this.span;
    return (this.scale * this.span * (Math.exp(t) + Math.exp(-t))) / 2;
  }
}
