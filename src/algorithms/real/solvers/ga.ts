// The GA as one search among others. It breeds from the island's best too, so it recombines what the others find.

import { emptyPopulation, type Population } from "../../../population/population.js";
import { inheritDuplicateScores } from "../../duplicates.js";
import { Breeder } from "../../ga/breeder.js";
import { type EvaluatedPoint, type NormalizedProblem, orderOf, type PointSteps } from "../normalized-problem.js";

export const GA_SIZE = 20;
/** Selection by rank suits any scale of score, and blending keeps the population from shrinking to its middle. */
const SETTINGS = {
  islands: 1,
  population: GA_SIZE,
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

const breeders = new WeakMap<NormalizedProblem, Breeder>();

/** The population is the best of the `known` points, filled up with random genomes. */
export function startGenetic(problem: NormalizedProblem, known: readonly EvaluatedPoint[]): Genetic {
  const { length, lower } = problem.plan.space;
  const population = emptyPopulation(GA_SIZE, length);
  const order = orderOf(known.map(({ value }) => value));
  for (let row = 0; row < GA_SIZE; row++) {
    population.genes.set(lower, row * length);
    problem.setIndividual(population, row, known[order[row]] ?? { point: problem.randomPoints(1), value: Number.NaN });
  }
  return { kind: "genetic", value: Number.POSITIVE_INFINITY, population, idle: 0 };
}

/** One generation. Says whether the run is worth going on with. */
export function* stepGenetic(solver: Genetic, problem: NormalizedProblem): PointSteps<boolean> {
  const { cube, dimension, plan } = problem;
  if (!solver.population.merits.some(Number.isNaN)) solver.population = breed(solver.population, problem);
  const { genes, merits } = solver.population;
  const rows = [...merits.keys()].filter((row) => Number.isNaN(merits[row]));
  const points = new Float64Array(rows.length * dimension);
  for (const [i, row] of rows.entries()) points.set(cube.locate(genes, row * plan.space.length), i * dimension);
  const values = yield points;
  for (const [i, row] of rows.entries()) problem.setValue(solver.population, row, values[i]);
  const lowest = Math.min(...values);
  solver.idle = lowest < solver.value ? 0 : solver.idle + 1;
  solver.value = Math.min(solver.value, lowest);
  return solver.idle < MOST_IDLE;
}

function breed(parents: Population, problem: NormalizedProblem): Population {
  const { plan, champion, random } = problem;
  const breeder = breeders.get(problem) ?? new Breeder({ ...plan, settings: { ...plan.settings, ...SETTINGS } });
  breeders.set(problem, breeder);
  if (problem.championBeatsAll(parents)) problem.setIndividual(parents, random.below(GA_SIZE), champion);
  const children = emptyPopulation(GA_SIZE, plan.space.length);
  breeder.breed(parents, children, { space: plan.space, random, generation: 0, progress: 0 });
  inheritDuplicateScores(parents, children, plan.space.length);
  return children;
}
