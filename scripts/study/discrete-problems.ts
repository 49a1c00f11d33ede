// Classic problems on bits, whole numbers and orders. The random instances are fixed by their own streams.
import { existsSync, readFileSync } from "node:fs";
import { tourLength } from "../../examples/tsp/distances.js";
import { readTsplib } from "../../examples/tsp/tsplib.js";
import type { Problem } from "../../src/index.js";
import { Random } from "../../src/random/random.js";

const TSPLIB = new URL("../../../shared/data/tsplib/", import.meta.url);
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const dot = (x: number[], by: number[]): number => x.reduce((total, count, i) => total + count * by[i], 0);
const bits = (length: number, fitness: (x: number[]) => number): Problem => ({
  genome: { type: "binary", length },
  fitness,
});

/** The same problem with some bits inverted, so that its optimum is not all ones. */
function masked(length: number, instance: number, fitness: (x: number[]) => number): Problem {
  const random = Random.of(4, length, instance);
  const mask = Array.from({ length }, () => random.below(2));
  return bits(length, (x) => fitness(x.map((bit, i) => bit ^ mask[i])));
}

export const oneMax = (length: number, instance = 0): Problem => masked(length, instance, sum);

/** A block's score, by how many of its bits are right, and whether its first is. */
type Shape = (right: number, size: number, firstRight: number) => number;

export const SHAPES = {
  plain: (right: number, size: number) => (right === size ? size : size - 1 - right),
  /** Both ends are best, and the slope leads to the middle. */
  folded: (right: number, size: number) => (right % size === 0 ? size : size - 1 - Math.abs(2 * right - size)),
  /** The slope has plateaus. */
  stepped: (right: number, size: number) => (right === size ? size : 2 * Math.floor((size - 1 - right) / 2)),
  /** Only the last bit before the optimum misleads. */
  shallow: (right: number, size: number) => (right === size ? 1 : right === size - 1 ? 0 : 0.9 - 0.1 * right),
  /** The optimum is not the opposite of where the slope leads, so no flip of all the bits will find it. */
  askew: (right: number, size: number, firstRight: number) =>
    right === size - 1 && firstRight === 0 ? size + 1 : size - right,
  /** No slope at all: the royal road. */
  flat: (right: number, size: number) => (right === size ? size : 0),
};

/** Each block shares `overlap` bits with the next. */
export function traps(
  blocks: number,
  size: number,
  { scattered = true, shape = SHAPES.plain as Shape, overlap = 0, instance = 0 } = {},
): Problem {
  const stride = size - overlap;
  const places = Int32Array.from({ length: blocks * stride }, (_, i) => i);
  if (scattered) Random.of(1, instance).shuffle(places, 0, places.length);
  return masked(places.length, instance, (x) => {
    let total = 0;
    for (let first = 0; first < places.length; first += stride) {
      let right = 0;
      for (let i = first; i < first + size; i++) right += x[places[i % places.length]];
      total += shape(right, size, x[places[first]]);
    }
    return total;
  });
}

export function nk(n: number, k: number, adjacent: boolean, instance = 0): Problem {
  const random = Random.of(2 + 10 * instance, n, k);
  const parts = Array.from({ length: n }, (_, gene) => {
    const others = Int32Array.from({ length: n }, (_, i) => (gene + i) % n);
    if (!adjacent) random.shuffle(others, 1, n);
    return {
      genes: [...others.subarray(0, k + 1)],
      table: Array.from({ length: 2 ** (k + 1) }, () => random.double()),
    };
  });
  return bits(
    n,
    (x) =>
      parts.reduce((total, { genes, table }) => total + table[genes.reduce((i, gene) => 2 * i + x[gene], 0)], 0) / n,
  );
}

/** Up to `most` of each item, and room for half of all. Too much weight is a constraint, or else a negative score. */
export function knapsack(items: number, most: number, constrained: boolean, instance = 0): Problem {
  const random = Random.of(3 + 10 * instance, items);
  const weights = Array.from({ length: items }, () => 1 + random.below(100));
  const values = weights.map((weight) => weight + 1 + random.below(40));
  const capacity = Math.floor((most * sum(weights)) / 2);
  const excess = (x: number[]): number => dot(x, weights) - capacity;
  const genome =
    most === 1
      ? ({ type: "binary", length: items } as const)
      : ({ type: "integer", length: items, lower: 0, upper: most } as const);
  if (constrained) return { genome, fitness: (x) => dot(x, values), constraints: excess };
  return { genome, fitness: (x) => (excess(x) > 0 ? -excess(x) : dot(x, values)) };
}

/** Values that are unrelated to the weights, room for a quarter, and a fine for each unit of excess. */
export function finedKnapsack(items: number, instance: number): Problem {
  const random = Random.of(5, items, instance);
  const [weights, values] = [0, 1].map(() => Array.from({ length: items }, () => 10 + random.below(90)));
  const capacity = sum(weights) / 4;
  return bits(items, (x) => dot(x, values) - 10 * Math.max(0, dot(x, weights) - capacity));
}

/** An ellipsoid on -1000 to 1000, turned by reflections, whose steepest axis is `condition` times the flattest. */
export function quadratic(length: number, condition: number, instance: number): Problem {
  const random = Random.of(6, length, instance);
  const centre = Array.from({ length }, () => random.below(1601) - 800);
  const mirrors = Array.from({ length: Math.min(length, 6) }, () => centre.map(() => random.double() - 0.5));
  const weights = centre.map((_, i) => condition ** (i / Math.max(1, length - 1)));
  const fitness = (x: number[]): number => {
    const z = x.map((value, i) => value - centre[i]);
    for (const mirror of mirrors) {
      const along = (2 * dot(z, mirror)) / dot(mirror, mirror);
      for (let i = 0; i < length; i++) z[i] -= along * mirror[i];
    }
    return z.reduce((total, value, i) => total + weights[i] * value * value, 0);
  };
  return { genome: { type: "integer", length, lower: -1000, upper: 1000 }, goal: "minimize", fitness };
}

/** A bowl on -1000 to 1000 with a ripple every 100, whose lowest point may be anywhere. */
export function ripples(length: number, instance: number): Problem {
  const random = Random.of(11, length, instance);
  const centre = Array.from({ length }, () => random.below(2001) - 1000);
  const height = (z: number): number => z * z + 10 * (1 - Math.cos(2 * Math.PI * z));
  const fitness = (x: number[]): number => sum(x.map((value, i) => height((value - centre[i]) / 100)));
  return { genome: { type: "integer", length, lower: -1000, upper: 1000 }, goal: "minimize", fitness };
}

const table = (rows: number, columns: number, random: Random): number[][] =>
  Array.from({ length: rows }, () => Array.from({ length: columns }, () => 1 + random.below(99)));
const order = (length: number, fitness: (x: number[]) => number): Problem => ({
  genome: { type: "permutation", length },
  goal: "minimize",
  fitness,
});

export function assignment(length: number, instance: number): Problem {
  const costs = table(length, length, Random.of(7, length, instance));
  return order(length, (x) => x.reduce((total, item, place) => total + costs[place][item], 0));
}

export function quadraticAssignment(length: number, instance: number): Problem {
  const [flows, distances] = [8, 9].map((key) => table(length, length, Random.of(key, length, instance)));
  return order(length, (x) => {
    let total = 0;
    for (let i = 0; i < length; i++) for (let j = 0; j < i; j++) total += flows[i][j] * distances[x[i]][x[j]];
    return total;
  });
}

/** The time by which the last job leaves the last machine. */
export function flowShop(jobs: number, machines: number, instance: number): Problem {
  const times = table(jobs, machines, Random.of(10, jobs, instance));
  return order(jobs, (x) => {
    const free = Array(machines).fill(0);
    for (const job of x)
      for (let m = 0; m < machines; m++) free[m] = Math.max(free[m], m && free[m - 1]) + times[job][m];
    return free[machines - 1];
  });
}

export function tours(names: string[]): Record<string, Problem> {
  const problems: Record<string, Problem> = {};
  for (const name of names) {
    const file = new URL(`${name}.tsp`, TSPLIB);
    if (!existsSync(file)) continue;
    const cities = readTsplib(readFileSync(file, "utf8"), name);
    problems[`TSPLIB ${name}`] = order(cities.count, (x) => tourLength(cities, x));
  }
  return problems;
}

export function discreteProblems(): Record<string, Problem> {
  return {
    "OneMax, 100 bits": oneMax(100),
    "OneMax, 500 bits": oneMax(500),
    "10 traps of 4": traps(10, 4, { scattered: false }),
    "20 traps of 5": traps(20, 5, { scattered: false }),
    "10 traps of 4, scattered": traps(10, 4),
    "20 traps of 5, scattered": traps(20, 5),
    "20 askew traps of 5, scattered": traps(20, 5, { shape: SHAPES.askew }),
    "NK 50, 4 adjacent": nk(50, 4, true),
    "NK 100, 4 random": nk(100, 4, false),
    "Knapsack of 50, penalty": knapsack(50, 1, false),
    "Knapsack of 200, constraint": knapsack(200, 1, true),
    "Knapsack of 40, up to 9 each": knapsack(40, 9, true),
    "Rotated quadratic, 10 integers": quadratic(10, 100, 0),
    "Assignment of 50": assignment(50, 0),
    "Flow shop, 20 by 10": flowShop(20, 10, 0),
    ...tours(["gr24", "berlin52", "kroA100"]),
  };
}
