import { confine, isChoice, randomGene } from "../genome/genome.js";
import { raise } from "../power.js";
import type { Mutation } from "./scope.js";

export const flip: Mutation = (genes, at, { space, random }) => {
  const place = at + random.below(space.length);
  genes[place] = 1 - genes[place];
};

export const uniformMutation: Mutation = (genes, at, { space, random }) => {
  const gene = random.below(space.length);
  genes[at + gene] = randomGene(space, gene, random);
};

export const nonUniform: Mutation = (genes, at, { space, random, progress }) => {
  const gene = random.below(space.length);
  if (isChoice(space, gene)) {
    genes[at + gene] = randomGene(space, gene, random);
    return;
  }
  const bound = random.int32() < 0 ? space.lower[gene] : space.upper[gene];
  const share = 1 - raise(random.double(), 1 - progress);
  genes[at + gene] = confine(space, gene, genes[at + gene] + share * (bound - genes[at + gene]));
};

export const around: Mutation = (genes, at, { space, random, progress }) => {
  const share = (random.int32() < 0 ? -0.67 : 0.67) * (1 - progress);
  for (let gene = 0; gene < space.length; gene++) {
    const moved = genes[at + gene] + share * (space.upper[gene] - space.lower[gene]);
    const inside = moved >= space.lower[gene] && moved <= space.upper[gene];
    genes[at + gene] = inside ? moved : randomGene(space, gene, random);
  }
};

export function power(exponent: number): Mutation {
  return (genes, at, { space, random }) => {
    for (let gene = 0; gene < space.length; gene++) {
      if (isChoice(space, gene)) {
        // A choice cannot move a little, so it is drawn afresh, with the mean share of a move as the chance.
        if (random.uniform() * (1 + exponent) < 1) genes[at + gene] = randomGene(space, gene, random);
        continue;
      }
      const x = genes[at + gene];
      const lower = space.lower[gene];
      const upper = space.upper[gene];
      const bound = random.uniform() * (upper - lower) < x - lower ? lower : upper;
      genes[at + gene] = confine(space, gene, x + raise(random.double(), exponent) * (bound - x));
    }
  };
}

/** A gene on a bound moves inward. */
export const creep: Mutation = (genes, at, { space, random }) => {
  const gene = random.below(space.length);
  const x = genes[at + gene];
  const down = random.int32() < 0 ? x > space.lower[gene] : x === space.upper[gene];
  genes[at + gene] = confine(space, gene, down ? x - 1 : x + 1);
};
