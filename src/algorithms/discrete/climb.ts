import type { Steps } from "../../evaluation/request.js";
import { randomGenome, type Space } from "../../genome/genome.js";
import type { Scope } from "../../operators/scope.js";
import { FAILED, sameGenes } from "../../population/population.js";
import type { Random } from "../../random/random.js";

const MOST_ELITES = 8;
/** One restart in this many is from a random genome, and the others are from near an elite. */
const FRESH_EVERY = 3;

export interface Individual {
  genes: Float64Array;
  merit: number;
}

/** This function scores a batch. */
export type Score = (genomes: readonly Float64Array[]) => Steps<Individual[]>;

/** This function takes a genome out of reach of the local optimum that it is on. */
export type Kick = (x: Float64Array, scope: Scope) => void;

/** A climb is one genome on its way up. */
export interface Climb extends Individual {
  /**
   * This is the highest merit so far. With noise, `merit` may fall when it is scored again, and regaining it is no
   * gain.
   */
  record: number;
  /** These count the children since the last gain, and the most that any gain has taken. */
  waited: number;
  longestWait: number;
  /** Bits are flipped in this order, round and round. Those not flipped since the last gain are `untried`. */
  order: Float64Array;
  cursor: number;
  untried: number;
}

export function shuffledPlaces(length: number, random: Random): Float64Array {
  const places = new Float64Array(length);
  for (let place = 0; place < length; place++) places[place] = place;
  random.shuffle(places, 0, length);
  return places;
}

export function climbFrom({ genes, merit }: Individual, random: Random): Climb {
  const order = shuffledPlaces(genes.length, random);
  return {
    genes: genes.slice(),
    merit,
    record: merit,
    waited: 0,
    longestWait: 0,
    order,
    cursor: 0,
    untried: genes.length,
  };
}

/** The climb takes any step that is no worse, since a plateau can only be crossed by walking on it. */
export function advance(climb: Climb, { genes, merit }: Individual): void {
  if (merit < climb.merit) return;
  if (merit > climb.record) {
    climb.record = merit;
    climb.longestWait = Math.max(climb.longestWait, climb.waited);
    climb.waited = 0;
    climb.untried = genes.length;
  }
  climb.genes = genes.slice();
  climb.merit = merit;
}

/** A climb has stalled if it has tried every flip or many moves a gene, and has waited far longer than for any gain. */
export function hasStalled({ waited, longestWait, untried }: Climb, { type, length }: Space): boolean {
  const searched = type === "binary" ? untried === 0 : waited > (type === "permutation" ? 5 : 20) * length;
  return searched && waited > 3 * longestWait;
}

/** This adds to the best few distinct genomes, which stay in order. */
export function keepElite(elites: Individual[], { genes, merit }: Individual): void {
  if (merit === FAILED || elites.some((individual) => sameGenes(individual.genes, 0, genes, 0, genes.length))) return;
  const place = elites.findIndex((individual) => individual.merit <= merit);
  elites.splice(place < 0 ? elites.length : place, 0, { genes: genes.slice(), merit });
  elites.length = Math.min(elites.length, MOST_ELITES);
}

/** The next climb begins from this genome, which has no score yet. */
export function restart(elites: readonly Individual[], restarts: number, kick: Kick, scope: Scope): Climb {
  const { space, random } = scope;
  const genes = new Float64Array(space.length);
  if (elites.length === 0 || restarts % FRESH_EVERY === 0) randomGenome(space, random, genes, 0);
  else {
    genes.set(elites[0].genes);
    kick(genes, scope);
  }
  return climbFrom({ genes, merit: FAILED }, random);
}
