// NSGA-II's usual operators: simulated binary crossover (Deb and Agrawal 1995) and polynomial mutation (Deb and Goyal
// 1996) for numbers, two-point crossover and bit flips for bits, and order crossover and inversion for permutations.
import { confine, isChoice, isReal, randomGene, type Space } from "../../genome/genome.js";
import { order } from "../../operators/permutation-crossover.js";
import { inversion } from "../../operators/permutation-mutation.js";
import type { Crossover, Mutation, Scope } from "../../operators/scope.js";
import { raise } from "../../power.js";
import type { Random } from "../../random/random.js";

/** A variation makes two children from two parents. */
export interface Variation {
  crossoverRate: number;
  crossover: Crossover;
  /** This gives the chance that a child mutates. */
  mutationRate(scope: Scope): number;
  mutation: Mutation;
}

/** The higher a distribution index, the nearer a child lies to its parent. */
const MUTATION_INDEX = 20;

export function usualVariation({ type, length }: Space, manyObjectives: boolean): Variation {
  const rates = { crossoverRate: manyObjectives ? 1 : 0.9, mutationRate: () => 0.9 };
  if (type === "permutation") return { ...rates, crossover: order(length), mutation: inversion };
  if (type === "binary") return { ...rates, crossover: twoPoint, mutation: eachGene(polynomial) };
  return { ...rates, crossover: simulatedBinary(manyObjectives ? 30 : 15), mutation: eachGene(polynomial) };
}

const twoPoint: Crossover = (parents, a, b, children, c, { space: { length }, random }) => {
  const [i, j] = [random.below(length + 1), random.below(length + 1)];
  for (let gene = 0; gene < length; gene++) {
    const swapped = gene >= i !== gene >= j;
    children[c + gene] = parents[(swapped ? b : a) + gene];
    children[c + length + gene] = parents[(swapped ? a : b) + gene];
  }
};

/** Half of the genes are crossed. Each such pair is spread about its middle, and never beyond the bounds. */
function simulatedBinary(index: number): Crossover {
  return (parents, a, b, children, c, { space, random }) => {
    const { length, lower, upper } = space;
    for (let gene = 0; gene < length; gene++) {
      let x = parents[a + gene];
      let y = parents[b + gene];
      const coins = random.int32();
      if (coins < 0 && x !== y) {
        let low = Math.min(x, y);
        let high = Math.max(x, y);
        if (!isChoice(space, gene)) {
          const gap = high - low;
          const middle = low + gap / 2;
          const draw = random.uniform();
          const below = draw * massWithin(low - lower[gene], gap, index);
          const above = draw * massWithin(upper[gene] - high, gap, index);
          const down = spreadAt(below, index);
          const up = above === below ? down : spreadAt(above, index);
          low = confine(space, gene, middle - (gap / 2) * down);
          high = confine(space, gene, middle + (gap / 2) * up);
        }
        x = coins & 1 ? low : high;
        y = coins & 1 ? high : low;
      }
      children[c + gene] = x;
      children[c + length + gene] = y;
    }
  };
}

/** Gives twice the chance that a child lies within a bound that is `room` away from its parent. */
function massWithin(room: number, gap: number, index: number): number {
  // From here on the power is too large to change the last bit, for both indices.
  return room > 8 * gap ? 2 : 2 - 1 / raise(1 + (2 * room) / gap, index + 1);
}

const spreadAt = (mass: number, index: number): number => raise(mass <= 1 ? mass : 1 / (2 - mass), 1 / (index + 1));

/** One gene changes on average, and at most half of them. */
function eachGene(change: typeof polynomial): Mutation {
  return (genes, at, { space, random }) => {
    const logOfSparing = Math.log(1 - Math.min(0.5, 1 / space.length));
    for (let gene = spared(logOfSparing, random); gene < space.length; gene += 1 + spared(logOfSparing, random))
      genes[at + gene] = change(space, gene, genes[at + gene], random);
  };
}

/** Draws how many genes stay as they are before the next one changes. */
const spared = (logOfSparing: number, random: Random): number => Math.floor(Math.log(random.double()) / logOfSparing);

/** A whole gene moves by at least one, so a bit flips. A choice has no near values, and is drawn afresh. */
export function polynomial(space: Space, gene: number, x: number, random: Random): number {
  const [lower, upper] = [space.lower[gene], space.upper[gene]];
  if (lower === upper || isChoice(space, gene)) return randomGene(space, gene, random);
  const whole = !isReal(space, gene);
  const down = whole && (x === lower || x === upper) ? x === upper : random.int32() < 0;
  const draw = random.double();
  const beyond = raise(1 - (down ? x - lower : upper - x) / (upper - lower), MUTATION_INDEX + 1);
  const step = (upper - lower) * (1 - raise(draw + (1 - draw) * beyond, 1 / (MUTATION_INDEX + 1)));
  return confine(space, gene, x + (down ? -1 : 1) * (whole ? Math.max(1, step) : step));
}
