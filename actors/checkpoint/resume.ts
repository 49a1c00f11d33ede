import { OUT_OF_EVALUATIONS } from "../../src/islands/stop-rules.js";
import type { Outline } from "../../src/problem/plan.js";
import { islandSize } from "../../src/settings/resolve.js";
import { freshSnapshot } from "../island/island-actor.js";
import type { Checkpoint } from "./checkpoint.js";

/** Large populations are saved less often, so that saving stays a small part of the work. */
export function checkpointSpacingMs({
  settings,
  genome,
}: Pick<Outline, "genome"> & { settings: Parameters<typeof islandSize>[0] }): number {
  return 2500 + 1e-3 * settings.islands * islandSize(settings) * genome.length;
}

export function firstCheckpoint(islands: number): Checkpoint {
  return { committedEpoch: 0, islands: Array.from({ length: islands }, (_, island) => freshSnapshot(island)) };
}

/**
 * Says whether no island has used up its budget or heard of one that has. A run with a higher budget can go on from
 * such a checkpoint.
 */
export function isUnspent({ islands }: Checkpoint): boolean {
  return islands.every(
    ({ flagChanges, inbox }) =>
      !flagChanges.some(({ stopFlags }) => stopFlags & OUT_OF_EVALUATIONS) && !inbox.some(({ last }) => last),
  );
}

/** When limits change, the islands forget which rules held, and go back to before any unjudged epoch. */
export function withoutStopFlags(checkpoint: Checkpoint): Checkpoint {
  const islands = checkpoint.islands.map((snapshot) => ({
    ...snapshot,
    states: snapshot.states.slice(0, 1),
    flagChanges: [],
  }));
  return { ...checkpoint, islands };
}
