import type { Account } from "../../account.js";
import { confine, type Space } from "../../genome.js";
import { copyIndividual, emptyPopulation, type Population } from "../../population.js";
import type { Random } from "../../random.js";
import type { Asking } from "../../request.js";

/** A point of the unit cube and its value, which is minus its merit. */
export interface Spot {
  point: Float64Array;
  value: number;
}

/** The best spot that the island knows of. */
export interface Incumbent extends Spot {
  /** It is the bottom of a smooth bowl, so nothing close to it is better. */
  settled: boolean;
}

/** Also turns NaN into 0, so that no slip in a search can reach the fitness. */
export const clip = (share: number): number => (share > 0 ? Math.min(share, 1) : 0);

/** Whether differences of this value mean anything. Failed and infeasible ones are only good for comparing. */
export const isMeasurable = (value: number): boolean => Math.abs(value) < 1e150;

/** The largest difference in any gene. */
export function distance(a: Float64Array, b: Float64Array): number {
  let most = 0;
  for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i] - b[i]));
  return most;
}

/** The indices of the values, lowest first. Ties keep their order. */
export function orderOf(values: ArrayLike<number>): number[] {
  const order: number[] = [];
  for (let i = 0; i < values.length; i++) order.push(i);
  return order.sort((a, b) => (values[a] < values[b] ? -1 : +(values[a] > values[b])));
}

/** The problem as the searches see it: a function to minimise on the unit cube of the genes that are free to move. */
export class Arena {
  readonly dimension: number;
  readonly best: Incumbent;
  /** The individuals scored last, which stand for the generation in hand. */
  recent: Population = emptyPopulation(0, 0);
  private written = 0;
  private readonly free: number[];
  private probes: Population = emptyPopulation(0, 0);
  private rows = new Int32Array(0);

  constructor(
    private readonly space: Space,
    readonly account: Account,
    readonly random: Random,
    readonly noisy: boolean,
    best?: Incumbent,
  ) {
    const free = [...space.lower.keys()].filter((gene) => space.lower[gene] < space.upper[gene]);
    // With every gene fixed one stands in, so that the budget is still spent and the run ends.
    this.free = free.length > 0 ? free : [0];
    this.dimension = this.free.length;
    this.best = best ?? { point: new Float64Array(this.dimension), value: Number.POSITIVE_INFINITY, settled: false };
  }

  /** The values of points that lie end to end, in one batch. One that fails, or is past the budget, is Infinity. */
  *score(points: Float64Array): Asking<number[]> {
    const { account, dimension, space } = this;
    const wanted = points.length / dimension;
    const count = Math.max(0, Math.min(wanted, account.left));
    if (count > this.rows.length) this.makeRoom(count);
    const { probes, recent } = this;
    for (let row = 0; row < count; row++) this.place(points, row);
    probes.merits.fill(Number.NaN, 0, count);
    const batch = account.open(probes, this.rows, count);
    yield batch;
    account.close(batch);

    const values: number[] = [];
    let top = 0;
    for (let row = 0; row < wanted; row++) {
      values.push(row < count ? 0 - probes.merits[row] : Number.POSITIVE_INFINITY);
      if (values[row] < values[top]) top = row;
      if (row < count) copyIndividual(probes, row, recent, this.written++ % recent.merits.length, space.length);
    }
    if (values[top] < this.best.value) this.offer(this.row(points, top), values[top]);
    return values;
  }

  /** Starts a generation, whose individuals overwrite those of `population` in turn. */
  fill(population: Population): void {
    this.recent = population;
    this.written = 0;
  }

  offer(point: Float64Array, value: number): void {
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

  randomPoints(count: number): Float64Array {
    const points = new Float64Array(count * this.dimension);
    for (let i = 0; i < points.length; i++) points[i] = this.random.double();
    return points;
  }

  spotsOf({ genes, merits }: Population): Spot[] {
    const { lower, upper, length } = this.space;
    return Array.from(merits, (merit, row) => ({
      point: Float64Array.from(this.free, (i) => clip((genes[row * length + i] - lower[i]) / (upper[i] - lower[i]))),
      value: 0 - merit,
    }));
  }

  private makeRoom(count: number): void {
    const { length, lower } = this.space;
    this.probes = emptyPopulation(count, length);
    this.rows = Int32Array.from({ length: count }, (_, row) => row);
    for (let row = 0; row < count; row++) this.probes.genes.set(lower, row * length);
  }

  private place(points: Float64Array, row: number): void {
    const { space, free, dimension } = this;
    const { lower, upper, length } = space;
    const { genes } = this.probes;
    for (let i = 0; i < dimension; i++) {
      const gene = free[i];
      const share = clip(points[row * dimension + i]);
      const value = share === 1 ? upper[gene] : lower[gene] + share * (upper[gene] - lower[gene]);
      genes[row * length + gene] = confine(space, gene, value);
    }
  }
}
