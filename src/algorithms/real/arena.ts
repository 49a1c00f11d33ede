import type { Account } from "../../account.js";
import { copyIndividual, emptyPopulation, type Population } from "../../population.js";
import type { Plan } from "../../problem.js";
import type { Random } from "../../random.js";
import type { Asking, Batch } from "../../request.js";
import { Cube, distance } from "./cube.js";

/** A point of the unit cube and its value, which is minus its merit. */
export interface Spot {
  point: Float64Array;
  value: number;
}

/** The best spot that the island knows of. */
export interface Incumbent extends Spot {
  /** It is the bottom of a smooth bowl, so nothing close to it is better. */
  settled: boolean;
  /** The lie of the land in the real genes, where the last descent to a best ended: a covariance's lower triangle. */
  shape: Float64Array | null;
}

/** A piece of a search: it yields points that lie end to end, is given their values, and in the end gives a `T`. */
export type Probing<T = void> = Generator<Float64Array, T, number[]>;

/** The points that one search is waiting for. */
export interface Order {
  searcher: string;
  points: Float64Array;
}

/** Whether differences of this value mean anything. Failed and infeasible ones are only good for comparing. */
export const isMeasurable = (value: number): boolean => Math.abs(value) < 1e150;

/** The indices of the values, lowest first. Ties keep their order. */
export function orderOf(values: ArrayLike<number>): number[] {
  const order: number[] = [];
  for (let i = 0; i < values.length; i++) order.push(i);
  return order.sort((a, b) => (values[a] < values[b] ? -1 : +(values[a] > values[b])));
}

/** The problem as the searches see it: a function to minimise on a unit cube. */
export class Arena {
  readonly cube: Cube;
  readonly dimension: number;
  readonly noisy: boolean;
  readonly best: Incumbent;
  /** The individuals scored last, which stand for the generation in hand. */
  private recent: Population = emptyPopulation(0, 0);
  private written = 0;
  private probes: Population = emptyPopulation(0, 0);
  private rows = new Int32Array(0);

  constructor(
    readonly plan: Plan,
    readonly account: Account,
    readonly random: Random,
    best?: Incumbent,
  ) {
    this.cube = new Cube(plan.space);
    this.dimension = this.cube.dimension;
    this.noisy = plan.settings.noisy;
    const point = new Float64Array(this.dimension);
    this.best = best ?? { point, value: Number.POSITIVE_INFINITY, settled: false, shape: null };
  }

  /** The values for each order, scored in one batch. A point that fails, or is past the budget, gets Infinity. */
  *score(orders: readonly Order[]): Asking<number[][]> {
    const batch = this.batchFor(orders);
    yield batch;
    this.account.close(batch);
    return this.valuesFor(orders, batch.count);
  }

  /** Starts a generation, whose individuals overwrite those of `population` in turn. */
  fill(population: Population): void {
    this.recent = population;
    this.written = 0;
  }

  offer({ point, value }: Spot): void {
    const { best } = this;
    if (!(value < best.value)) return;
    best.settled &&= distance(point, best.point) < 1e-6;
    best.point = point;
    best.value = value;
  }

  /** A copy of one of the points that lie end to end. */
  row(points: Float64Array, row: number): Float64Array {
    return points.slice(row * this.dimension, (row + 1) * this.dimension);
  }

  /** `count` copies of a point, end to end. */
  copies(point: Float64Array, count: number): Float64Array {
    const points = new Float64Array(count * point.length);
    for (let row = 0; row < count; row++) points.set(point, row * point.length);
    return points;
  }

  randomPoints(count: number): Float64Array {
    const points = new Float64Array(count * this.dimension);
    for (let i = 0; i < points.length; i++) points[i] = this.random.double();
    return points;
  }

  spotsOf({ genes, merits }: Population): Spot[] {
    const { length } = this.plan.space;
    return Array.from(merits, (merit, row) => ({ point: this.cube.locate(genes, row * length), value: 0 - merit }));
  }

  private batchFor(orders: readonly Order[]): Batch {
    const { account, dimension, cube } = this;
    const { length } = this.plan.space;
    const searchers: string[] = [];
    for (const { searcher, points } of orders)
      for (let at = 0; at < points.length; at += dimension) searchers.push(searcher);
    const count = Math.max(0, Math.min(searchers.length, account.left));
    if (count > this.rows.length) this.makeRoom(count);
    const { probes } = this;
    let row = 0;
    for (const { points } of orders)
      for (let at = 0; at < points.length && row < count; at += dimension)
        cube.place(points, at, probes.genes, row++ * length);
    probes.merits.fill(Number.NaN, 0, count);
    account.searcher = searchers;
    return account.open(probes, this.rows, count);
  }

  /** The first `count` points have been scored. */
  private valuesFor(orders: readonly Order[], count: number): number[][] {
    const { probes, recent, dimension } = this;
    const { length } = this.plan.space;
    for (let row = 0; row < count; row++)
      copyIndividual(probes, row, recent, this.written++ % recent.merits.length, length);
    const all: number[][] = [];
    let row = 0;
    for (const { points } of orders) {
      const values: number[] = [];
      let top = 0;
      for (let i = 0; i * dimension < points.length; i++, row++) {
        values.push(row < count ? 0 - probes.merits[row] : Number.POSITIVE_INFINITY);
        if (values[i] < values[top]) top = i;
      }
      if (values[top] < this.best.value) this.offer({ point: this.row(points, top), value: values[top] });
      all.push(values);
    }
    return all;
  }

  private makeRoom(count: number): void {
    const { length, lower } = this.plan.space;
    this.probes = emptyPopulation(count, length);
    this.rows = Int32Array.from({ length: count }, (_, row) => row);
    for (let row = 0; row < count; row++) this.probes.genes.set(lower, row * length);
  }
}
