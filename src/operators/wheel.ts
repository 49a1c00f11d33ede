import type { Random } from "../random/random.js";
import type { Selection } from "./scope.js";

/** The wheel draws rows in proportion to their weights, in constant expected time a draw. */
export class Wheel {
  /** Set these, to numbers of at least 0 with a positive sum, before each `spin`. */
  readonly weights: Float64Array;
  /** The wheel has as many equal arcs as rows. The guide holds the first row that reaches into each. */
  private readonly guide: Int32Array;

  constructor(size: number) {
    this.weights = new Float64Array(size);
    this.guide = new Int32Array(size);
  }

  static selection(weigh: (merits: Float64Array, weights: Float64Array) => void): Selection {
    let wheel: Wheel | undefined;
    return (merits, chosen, { random }) => {
      if (wheel?.weights.length !== merits.length) wheel = new Wheel(merits.length);
      weigh(merits, wheel.weights);
      wheel.spin(chosen, random);
    };
  }

  spin(chosen: Int32Array, random: Random): void {
    const { weights: ends, guide } = this;
    const size = ends.length;
    for (let row = 1; row < size; row++) ends[row] += ends[row - 1];
    const arc = ends[size - 1] / size;
    for (let i = 0, row = 0; i < size; i++) {
      while (ends[row] <= i * arc) row++;
      guide[i] = row;
    }
    for (let i = 0; i < chosen.length; i++) {
      const turn = random.uniform() * size;
      let row = guide[turn | 0];
      while (ends[row] <= turn * arc) row++;
      chosen[i] = row;
    }
  }
}
