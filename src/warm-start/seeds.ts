import type { IslandFront } from "../evaluation/front.js";
import type { Champion } from "../population/champion.js";
import { genesAt, orient } from "../population/population.js";
import type { Plan } from "../problem/plan.js";
import type { WarmStart } from "../problem/warm-start.js";
import { Random } from "../random/random.js";
import { islandSize } from "../settings/resolve.js";

/** Each island has room for this many genomes of a warm start, beside the suggestions of the settings. */
export function roomOnIsland({ settings }: Plan): number {
  return islandSize(settings) - settings.suggestions.length;
}

/** The rows are dealt to the islands in turn, and this many of `count` go to this one. */
const shareOf = (count: number, islands: number, island: number): number =>
  Math.max(0, Math.ceil((count - island) / islands));

/**
 * Chooses `count` of an island's rows. Half are its best, and the others are evenly spaced through the rest, since the
 * best of a long run are nearly all one genome, which leaves a search little to combine.
 */
function seedRows({ merits, causes }: WarmStart, islands: number, island: number, count: number): number[] {
  const share = shareOf(merits.length - causes.length, islands, island);
  const taken = Math.min(count, share);
  const best = Math.ceil(taken / 2);
  const placeOf = (i: number): number =>
    i < best ? i : best + Math.floor(((i - best) * (share - best)) / (taken - best));
  return Array.from({ length: taken }, (_, i) => island + islands * placeOf(i));
}

/** Gives the plan of one island's search, in which its share of the warm start stands among the suggestions. */
export function seededPlan(plan: Plan, island: number): Plan {
  const { warmStart, settings, space, goal } = plan;
  if (!warmStart) return plan;
  const { length } = space;
  const unscored = Array.from(
    { length: shareOf(warmStart.suggestions.length / length, settings.islands, island) },
    (_, i) => genesAt(warmStart.suggestions, (island + settings.islands * i) * length, length),
  );
  // A search with several objectives starts from the island's front, since one score would not rank a row.
  const room = plan.objectives.length > 1 ? 0 : roomOnIsland(plan) - unscored.length;
  const scored = seedRows(warmStart, settings.islands, island, room).map((row) => ({
    genes: genesAt(warmStart.genes, row * length, length),
    fitness: orient(goal, warmStart.merits[row]),
  }));
  return { ...plan, settings: { ...settings, suggestions: [...scored, ...settings.suggestions, ...unscored] } };
}

/** An island begins with the best of its share as its champion. A suggestion could not carry the outputs. */
export function seedChampion({ warmStart, settings, space }: Plan, island: number, champion: Champion): void {
  if (!warmStart) return;
  const foundBy = settings.algorithm === "ga" || settings.algorithm === "nsga2" ? undefined : "warm-start";
  for (const row of seedRows(warmStart, settings.islands, island, 1)) {
    const outputs = warmStart.outputs?.[row] ?? undefined;
    champion.consider(warmStart.genes, row * space.length, warmStart.merits[row], 1, foundBy, outputs);
  }
}

/** With several objectives an island begins with the front of its share. */
export function seedFront({ warmStart, settings, space }: Plan, island: number, front: IslandFront): void {
  if (!warmStart) return;
  const { genes, merits, outputs } = warmStart;
  const foundBy = settings.algorithm === "auto" ? "warm-start" : undefined;
  for (let row = island; row < merits.length; row += settings.islands)
    front.offer(genes, row * space.length, merits[row], outputs?.[row] ?? undefined, 1, foundBy);
}

/** With the seed of the run that it starts from, a search would spend its budget on the same random genomes again. */
export function firstStream({ warmStart, settings: { seed } }: Plan, island: number): Random {
  const known = warmStart?.merits.length;
  return known ? Random.of(seed, island, 0, known) : Random.of(seed, island);
}
