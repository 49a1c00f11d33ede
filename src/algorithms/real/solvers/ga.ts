// The GA as one search among others. It breeds from the island's best too, so it recombines what the others find.

import { emptyPopulation, type Population, sameGenes } from "../../../population/population.js";
import { Breeder } from "../../ga/breeder.js";
import { type Arena, orderOf, type Probing, type Spot } from "../normalized-problem.js";

const SIZE = 20;
/** Selection by rank suits any scale of score, and blending keeps the population from shrinking to its middle. */
const SETTINGS = {
  islands: 1,
  population: SIZE,
  elitism: 1,
  selection: { name: "tournament", k: 2 },
  crossover: { name: "blend", alpha: 0.5 },
  mutation: "uniform",
  mutationRate: 0.4,
} as const;
const MOST_IDLE = 15;

/** One run, from its first population until it stalls. */
export interface Genetic {
  kind: "genetic";
  /** The lowest value that a child has had. */
  value: number;
  population: Population;
  /** Generations since that fell. */
  idle: number;
}

const breeders = new WeakMap<Arena, Breeder>();

/** The population is the best of the `known` spots, filled up with random genomes. */
export function startGenetic(arena: Arena, known: readonly Spot[]): Genetic {
  const { length, lower } = arena.plan.space;
  const population = emptyPopulation(SIZE, length);
  const order = orderOf(known.map(({ value }) => value));
  for (let row = 0; row < SIZE; row++) {
    population.genes.set(lower, row * length);
    settle(population, row, known[order[row]] ?? { point: arena.randomPoints(1), value: Number.NaN }, arena);
  }
  return { kind: "genetic", value: Number.POSITIVE_INFINITY, population, idle: 0 };
}

function settle({ genes, merits }: Population, row: number, { point, value }: Spot, { cube, plan }: Arena): void {
  cube.place(point, 0, genes, row * plan.space.length);
  merits[row] = 0 - value;
}

/** One generation. Says whether the run is worth going on with. */
export function* stepGenetic(run: Genetic, arena: Arena): Probing<boolean> {
  const { cube, dimension, plan } = arena;
  if (!run.population.merits.some(Number.isNaN)) run.population = breed(run.population, arena);
  const { genes, merits } = run.population;
  const rows = [...merits.keys()].filter((row) => Number.isNaN(merits[row]));
  const points = new Float64Array(rows.length * dimension);
  for (const [i, row] of rows.entries()) points.set(cube.locate(genes, row * plan.space.length), i * dimension);
  const values = yield points;
  for (const [i, row] of rows.entries()) merits[row] = 0 - values[i];
  const lowest = Math.min(...values);
  run.idle = lowest < run.value ? 0 : run.idle + 1;
  run.value = Math.min(run.value, lowest);
  return run.idle < MOST_IDLE;
}

function breed(parents: Population, arena: Arena): Population {
  const { plan, best, random } = arena;
  const breeder = breeders.get(arena) ?? new Breeder({ ...plan, settings: { ...plan.settings, ...SETTINGS } });
  breeders.set(arena, breeder);
  if (parents.merits.every((merit) => merit < -best.value)) settle(parents, random.below(SIZE), best, arena);
  const children = emptyPopulation(SIZE, plan.space.length);
  breeder.breed(parents, children, { space: plan.space, random, generation: 0, progress: 0 });
  // Once the population has closed in, many children are copies.
  const { length } = plan.space;
  for (let row = 0; row < SIZE; row++) {
    const twin = parents.merits.findIndex((_, i) =>
      sameGenes(parents.genes, i * length, children.genes, row * length, length),
    );
    if (twin >= 0) children.merits[row] = parents.merits[twin];
  }
  return children;
}
