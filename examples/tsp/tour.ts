/** A round trip that changes only by 2-opt exchanges, and can take them back. */
export class Tour {
  private readonly places: Int32Array;
  private reversals: [from: number, to: number][] = [];

  constructor(readonly order: number[]) {
    this.places = new Int32Array(order.length);
    for (const [place, city] of order.entries()) this.places[city] = place;
  }

  /** The city this many steps on, or back if negative. */
  beside(city: number, steps: number): number {
    const { length } = this.order;
    return this.order[(this.places[city] + steps + length) % length];
  }

  /** Replaces the edges a-b and c-d, which must point the same way round, with a-c and b-d. */
  exchange(a: number, b: number, c: number, d: number): void {
    const { places } = this;
    const forward = this.beside(a, 1) === b;
    const [from, to] = forward ? [places[b], places[c]] : [places[a], places[d]];
    this.reversals.push([from, to]);
    this.reverse(from, to);
  }

  keep(): void {
    this.reversals = [];
  }

  /** Goes back to the tour that was last kept. */
  undo(): void {
    for (const [from, to] of this.reversals.reverse()) this.reverse(from, to);
    this.keep();
  }

  /** Reversing the rest of the tour gives the same round trip, so the shorter part is the one to turn. */
  private reverse(from: number, to: number): void {
    const { order, places } = this;
    const n = order.length;
    const span = ((to - from + n) % n) + 1;
    let [i, j] = 2 * span <= n ? [from, to] : [(to + 1) % n, (from + n - 1) % n];
    for (let swaps = Math.min(span, n - span) >> 1; swaps > 0; swaps--) {
      const city = order[i];
      order[i] = order[j];
      order[j] = city;
      places[order[i]] = i;
      places[city] = j;
      i = i === n - 1 ? 0 : i + 1;
      j = j === 0 ? n - 1 : j - 1;
    }
  }
}
