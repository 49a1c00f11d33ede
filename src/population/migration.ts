import type { Outputs } from "../outputs.js";
import type { Random } from "../random/random.js";
import { copyIndividual, emptyPopulation, type Population } from "./population.js";
import type { Ranking } from "./ranking.js";

/** Emigrants are individuals on their way to another island, the best first. */
export interface Emigrants extends Population {
  /** The search of this name found the first individual. */
  foundBy?: string;
  /** The first individual has these outputs, if it is its island's champion. */
  outputs?: Outputs;
  /** Members of a front have all their outputs here. */
  records?: Outputs[];
}

/** Gives copies of the best `count` valid individuals, with their scores. */
export function chooseMigrants(population: Population, count: number, ranking: Ranking, length: number): Population {
  const found = ranking.best(population, count);
  const migrants = emptyPopulation(found, length);
  for (let i = 0; i < found; i++) copyIndividual(population, ranking.rows[i], migrants, i, length);
  return migrants;
}

/** Puts each migrant in place of another random individual that is none of the `elites`. */
export function settleMigrants(
  population: Population,
  arrivals: readonly Population[],
  elites: Int32Array,
  random: Random,
  length: number,
): void {
  const spared = new Set(elites);
  const places: number[] = [];
  for (let row = 0; row < population.merits.length; row++) if (!spared.has(row)) places.push(row);
  for (const migrants of arrivals) {
    for (let i = 0; i < migrants.merits.length; i++) {
      const drawn = random.below(places.length);
      copyIndividual(migrants, i, population, places[drawn], length);
      places[drawn] = places[places.length - 1];
      places.pop();
    }
  }
}
