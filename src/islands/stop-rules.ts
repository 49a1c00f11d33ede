import type { StopReason } from "../result/result.js";

/** An island's stopFlags at the end of an epoch is a sum of these. */
export const ON_TARGET = 1;
export const STALLED = 2;
export const OUT_OF_EVALUATIONS = 4;
export const OUT_OF_GENERATIONS = 8;
/** An island with one of these goes no further, and keeps its stopFlags in all later epochs. */
export const FINAL = ON_TARGET | OUT_OF_EVALUATIONS | OUT_OF_GENERATIONS;

/** Why the run ends at an epoch with these flagsByIsland, one an island, if it does. */
export function judge(flagsByIsland: readonly number[]): StopReason | undefined {
  const all = (flags: number): boolean => flagsByIsland.every((stopFlags) => (stopFlags & flags) !== 0);
  if (flagsByIsland.some((stopFlags) => stopFlags & ON_TARGET)) return "target";
  if (all(STALLED)) return "stall";
  if (all(OUT_OF_EVALUATIONS)) return "evaluations";
  if (all(OUT_OF_EVALUATIONS | OUT_OF_GENERATIONS)) return "generations";
  return undefined;
}
