// Classic problems on bits, whole numbers and orders. The random instances are fixed by their own streams.
import { existsSync, readFileSync } from "node:fs";
import { tourLength } from "../../examples/tsp/distances.js";
import { readTsplib } from "../../examples/tsp/tsplib.js";
import type { Problem } from "../../src/index.js";
import { Random } from "../../src/random.js";

const TSPLIB = new URL("../../../shared/data/tsplib/", import.meta.url);
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const bits = (length: number, fitness: (x: number[]) => number): Problem => ({
  genome: { type: "binary", length },
  fitness,
});

export const oneMax = (length: number): Problem => bits(length, sum);

/** A block scores its size when all ones, and otherwise more the fewer it has. */
export function traps(blocks: number, size: number, scattered: boolean): Problem {
  const places = Int32Array.from({ length: blocks * size }, (_, i) => i);
  if (scattered) Random.of(1).shuffle(places, 0, places.length);
  return bits(places.length, (x) => {
    const ones = Array(blocks).fill(0);
    for (let i = 0; i < places.length; i++) ones[Math.floor(i / size)] += x[places[i]];
    return sum(ones.map((count) => (count === size ? size : size - 1 - count)));
  });
}

function nk(n: number, k: number, adjacent: boolean): Problem {
  const random = Random.of(2, n, k);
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
function knapsack(items: number, most: number, constrained: boolean): Problem {
  const random = Random.of(3, items);
  const weights = Array.from({ length: items }, () => 1 + random.below(100));
  const values = weights.map((weight) => weight + 1 + random.below(40));
  const dot = (x: number[], by: number[]): number => x.reduce((total, count, i) => total + count * by[i], 0);
  const capacity = Math.floor((most * sum(weights)) / 2);
  const excess = (x: number[]): number => dot(x, weights) - capacity;
  const genome =
    most === 1
      ? ({ type: "binary", length: items } as const)
      : ({ type: "integer", length: items, lower: 0, upper: most } as const);
  if (constrained) return { genome, fitness: (x) => dot(x, values), constraints: excess };
  return { genome, fitness: (x) => (excess(x) > 0 ? -excess(x) : dot(x, values)) };
}

function tours(names: string[]): Record<string, Problem> {
  const problems: Record<string, Problem> = {};
  for (const name of names) {
    const file = new URL(`${name}.tsp`, TSPLIB);
    if (!existsSync(file)) continue;
    const cities = readTsplib(readFileSync(file, "utf8"), name);
    const genome = { type: "permutation", length: cities.count } as const;
    problems[`TSPLIB ${name}`] = { genome, goal: "minimize", fitness: (order) => tourLength(cities, order) };
  }
  return problems;
}

export function discreteProblems(): Record<string, Problem> {
  return {
    "OneMax, 100 bits": oneMax(100),
    "OneMax, 500 bits": oneMax(500),
    "10 traps of 4": traps(10, 4, false),
    "20 traps of 5": traps(20, 5, false),
    "10 traps of 4, scattered": traps(10, 4, true),
    "20 traps of 5, scattered": traps(20, 5, true),
    "NK 50, 4 adjacent": nk(50, 4, true),
    "NK 100, 4 random": nk(100, 4, false),
    "Knapsack of 50, penalty": knapsack(50, 1, false),
    "Knapsack of 200, constraint": knapsack(200, 1, true),
    "Knapsack of 40, up to 9 each": knapsack(40, 9, true),
    ...tours(["gr24", "berlin52", "kroA100"]),
  };
}
