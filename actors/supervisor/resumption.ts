import type { Outline } from "../../src/problem.js";
import { islandSize } from "../../src/settings/resolve.js";
import { OUT_OF_EVALUATIONS } from "../../src/stop-rules.js";
import { freshMemory } from "../island/island-actor.js";
import type { Checkpoint } from "../messages/checkpoint.js";

/** Large populations are saved less often, so that saving stays a small part of the work. */
export function checkpointSpacingMs({
  settings,
  genome,
}: Pick<Outline, "genome"> & { settings: Parameters<typeof islandSize>[0] }): number {
  return 2500 + 1e-3 * settings.islands * islandSize(settings) * genome.length;
}

export function firstCheckpoint(islands: number): Checkpoint {
  return { floor: 0, islands: Array.from({ length: islands }, (_, island) => freshMemory(island)) };
}

/** No island has run out of evaluations, or heard of one that has, so a higher budget would have led here too. */
export function isUnspent({ islands }: Checkpoint): boolean {
  return islands.every(
    ({ standings, inbox }) =>
      !standings.some(({ standing }) => standing & OUT_OF_EVALUATIONS) && !inbox.some(({ last }) => last),
  );
}

/** For a run whose limits change: the islands forget which rules held, and go back to before any unjudged epoch. */
export function withoutStandings(checkpoint: Checkpoint): Checkpoint {
  const islands = checkpoint.islands.map((memory) => ({ ...memory, states: memory.states.slice(0, 1), standings: [] }));
  return { ...checkpoint, islands };
}
