// The random parts of a BBOB problem. They come from a generator of their own, so that no change of ours moves them.
import { sum, type Vector } from "./terms.js";

export class Instance {
  private state: number;

  constructor(
    id: number,
    private readonly genes: number,
    instance: number,
  ) {
    this.state = 7919 * id + 104729 * instance + 1299709 * genes;
    for (let i = 0; i < 10; i++) this.uniform();
  }

  uniform(): number {
    this.state = (this.state * 48271) % 2147483647;
    return this.state / 2147483647;
  }

  vector(draw: (i: number) => number): number[] {
    return Array.from({ length: this.genes }, (_, i) => draw(i));
  }

  shuffled(v: Vector): number[] {
    const keyed = v.map((x) => [this.uniform(), x]);
    return keyed.sort((a, b) => a[0] - b[0]).map((pair) => pair[1]);
  }

  rotation(): (v: Vector) => number[] {
    const rows: number[][] = [];
    while (rows.length < this.genes) {
      let row = this.vector(() => Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform()));
      for (const other of rows) {
        const along = sum(row, (x, i) => x * other[i]);
        row = row.map((x, i) => x - along * other[i]);
      }
      const length = Math.hypot(...row);
      rows.push(row.map((x) => x / length));
    }
    return (v) =>
      rows.map((row) => {
        let total = 0;
        for (let j = 0; j < row.length; j++) total += row[j] * v[j];
        return total;
      });
  }
}
