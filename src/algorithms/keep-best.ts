import type { Champion } from "../population/champion.js";
import { FAILED, type Population } from "../population/population.js";

/** The champion is put in the population, so that it emigrates. A noisy score is not kept beyond its generation. */
export function keepBest({ genes, merits }: Population, champion: Champion, noisy: boolean): void {
  if (noisy || champion.merit === FAILED || merits.includes(champion.merit)) return;
  genes.set(champion.genes);
  merits[0] = champion.merit;
}
