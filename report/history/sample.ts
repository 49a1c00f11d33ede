import { Random } from "../../src/random/random.js";

/** What the charts keep of one evaluation. */
export interface Point {
  /** Evaluations count from 1, in the order in which they were read. */
  count: number;
  id: number;
  score: number | null;
  /** There is one value for each of the history's gene columns. */
  genes: number[];
}

/**
 * Keeps every point up to a capacity, and from then on a random sample. The chance that a point stays depends only on its
 * count, never on its score. It is higher for early points, since a search changes most at its start.
 */
export class Sample {
  /** This many points have been offered. */
  seen = 0;
  private kept: { key: number; point: Point }[] = [];
  private threshold = Number.POSITIVE_INFINITY;
  private readonly random = Random.of(1);

  constructor(private readonly capacity: number) {}

  offer(count: number, makePoint: () => Point): void {
    this.seen++;
    const root = Math.sqrt(count);
    const key = this.random.uniform() * root * Math.sqrt(root);
    if (key >= this.threshold) return;
    if (this.kept.push({ key, point: makePoint() }) < 2 * this.capacity) return;
    this.threshold = this.keyAt(this.capacity);
    this.kept = this.kept.filter((entry) => entry.key < this.threshold);
  }

  /** Gives at most `most` points, in their order. A smaller sample is part of a larger one. */
  points(most = this.capacity): Point[] {
    const limit = this.keyAt(Math.min(most, this.capacity));
    return this.kept.filter(({ key }) => key < limit).map(({ point }) => point);
  }

  private keyAt(rank: number): number {
    return Float64Array.from(this.kept, ({ key }) => key).sort()[rank] ?? Number.POSITIVE_INFINITY;
  }
}
