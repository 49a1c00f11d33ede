// 2-opt and Or-opt, with neighbour lists and don't-look bits (Bentley 1992): a new edge goes only to a near city, and
// a city is looked at again only after one of its edges has changed.
import type { Cities } from "./distances.js";
import { Tour } from "./tour.js";

const NEIGHBOURS = 10;
const LONGEST_MOVED = 3;
const LONGEST_KICKED = 30;
const WAYS = [1, -1];

/** Gives the local search. Once no move helps it kicks the tour `kicks` times, and keeps each that ends no worse. */
export function tourImprover(cities: Cities, kicks: number): (order: number[], random: () => number) => number[] {
  const neighbours = Array.from({ length: cities.count }, (_, city) => nearest(cities, city));
  // A gain within rounding error could be had over and over.
  const least = 1e-14 * cities.distances.reduce((most, distance) => Math.max(most, distance), 0);
  return (order, random) => {
    const tour = new Tour([...order]);
    const descent = new Descent(cities, neighbours, least, tour);
    descent.settle(order);
    for (let kick = 0; kick < kicks && cities.count > 3; kick++) {
      tour.keep();
      if (descent.kick(random) < 0) tour.undo();
    }
    return tour.order;
  };
}

function nearest({ count, distances }: Cities, city: number): number[] {
  const row = distances.subarray(city * count, (city + 1) * count);
  const near: number[] = [];
  for (let other = 0; other < count; other++) {
    if (other === city) continue;
    const place = near.findLastIndex((known) => row[known] <= row[other]) + 1;
    if (place < NEIGHBOURS) near.splice(place, 0, other);
    if (near.length > NEIGHBOURS) near.pop();
  }
  return near;
}

/** Each move returns by how much it shortened the tour. */
class Descent {
  private readonly waiting: number[] = [];
  private readonly isWaiting: Uint8Array;

  constructor(
    private readonly cities: Cities,
    private readonly neighbours: number[][],
    private readonly least: number,
    private readonly tour: Tour,
  ) {
    this.isWaiting = new Uint8Array(cities.count);
  }

  /** Makes moves around these cities, and around those that the moves touch, until none helps. */
  settle(start: number[]): number {
    let gain = 0;
    this.wake(start);
    for (let city = this.waiting.pop(); city !== undefined; city = this.waiting.pop()) {
      this.isWaiting[city] = 0;
      gain += this.twoOpt(city) || this.orOpt(city);
    }
    return gain;
  }

  /** Swaps two stretches that follow each other, a-[b..c]-[d..e]-f, and settles again. */
  kick(random: () => number): number {
    const { tour } = this;
    const longest = Math.min(LONGEST_KICKED, (this.cities.count - 2) >> 1);
    const a = Math.floor(random() * this.cities.count);
    const c = tour.beside(a, 1 + Math.floor(random() * longest));
    const e = tour.beside(c, 1 + Math.floor(random() * longest));
    const [b, d, f] = [tour.beside(a, 1), tour.beside(c, 1), tour.beside(e, 1)];
    const cut = this.between(a, b) + this.between(c, d) + this.between(e, f);
    const joined = this.between(a, d) + this.between(e, b) + this.between(c, f);
    tour.exchange(a, b, e, f);
    tour.exchange(a, e, d, c);
    tour.exchange(e, c, b, f);
    return cut - joined + this.settle([a, b, c, d, e, f]);
  }

  /** Replaces a-b and c-d with a-c and b-d. */
  private twoOpt(a: number): number {
    for (const way of WAYS) {
      const b = this.tour.beside(a, way);
      for (const c of this.neighbours[a]) {
        const saved = this.between(a, b) - this.between(a, c);
        if (saved <= 0) break;
        const d = this.tour.beside(c, way);
        const gain = saved + this.between(c, d) - this.between(b, d);
        if (gain <= this.least) continue;
        this.tour.exchange(a, b, c, d);
        this.wake([a, b, c, d]);
        return gain;
      }
    }
    return 0;
  }

  /** Moves a short stretch that starts at `first` to another edge, either way round. */
  private orOpt(first: number): number {
    for (const way of WAYS) {
      for (let size = 1; size <= LONGEST_MOVED && size + 4 <= this.cities.count; size++) {
        const gain = this.moveStretch(first, size, way);
        if (gain > 0) return gain;
      }
    }
    return 0;
  }

  private moveStretch(first: number, size: number, way: number): number {
    const { tour } = this;
    const before = tour.beside(first, -way);
    const last = tour.beside(first, (size - 1) * way);
    const after = tour.beside(last, way);
    const saved = this.between(before, first) + this.between(last, after) - this.between(before, after);
    for (const c of this.neighbours[first]) {
      if (this.between(first, c) >= saved) break;
      for (const side of WAYS) {
        const d = tour.beside(c, side);
        const gain = saved + this.between(c, d) - this.between(first, c) - this.between(last, d);
        if (gain <= this.least) continue;
        const stretch = Array.from({ length: size }, (_, i) => tour.beside(first, i * way));
        if (stretch.includes(c) || stretch.includes(d)) continue;
        const [near, far] = side === way ? [c, d] : [d, c];
        if (far === before) continue;
        tour.exchange(before, first, near, far);
        tour.exchange(before, near, after, last);
        if (near === c) tour.exchange(near, last, first, far);
        this.wake([before, after, first, last, c, d]);
        return gain;
      }
    }
    return 0;
  }

  private wake(cities: number[]): void {
    for (const city of cities) {
      if (!this.isWaiting[city]) this.waiting.push(city);
      this.isWaiting[city] = 1;
    }
  }

  private between(a: number, b: number): number {
    return this.cities.distances[a * this.cities.count + b];
  }
}
