import { emptyPopulation, type Population } from "../../population.js";

/**
 * Genomes that join the changes of the best 2, 3, 5, 9 and so on of the `winners`, which are children of `parent`,
 * best first. Without them a batch would yield one gain however many it found. A change that overlaps an earlier one
 * is left out, which also keeps a permutation valid.
 */
export function mergeGains(parent: Float64Array, winners: readonly Float64Array[]): Population {
  const merged = parent.slice();
  const stages: Float64Array[] = [];
  let joined = 0;
  let staged = 1;
  for (const winner of winners) {
    if (winner.some((value, gene) => value !== parent[gene] && merged[gene] !== parent[gene])) continue;
    for (let gene = 0; gene < parent.length; gene++) if (winner[gene] !== parent[gene]) merged[gene] = winner[gene];
    if (++joined < 2 * staged - 1 || joined === 1) continue;
    stages.push(merged.slice());
    staged = joined;
  }
  if (joined > staged) stages.push(merged);
  const population = emptyPopulation(stages.length, parent.length);
  for (const [row, genes] of stages.entries()) population.genes.set(genes, row * parent.length);
  return population;
}
