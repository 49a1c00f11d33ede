import type { StopReason } from "../result/result.js";

/** An island's stop flags say which stop rules hold on it at the end of an epoch. They are a sum of these bits. */
export const ON_TARGET = 1;
export const STALLED = 2;
export const OUT_OF_EVALUATIONS = 4;
export const OUT_OF_GENERATIONS = 8;
/** An island with one of these flags goes no further, and keeps its flags in all later epochs. */
export const FINAL = ON_TARGET | OUT_OF_EVALUATIONS | OUT_OF_GENERATIONS;

/** Says why the run ends at an epoch where the islands have these stop flags, if it does. */
export function judge(flagsByIsland: readonly number[]): StopReason | undefined {
  const all = (flags: number): boolean => flagsByIsland.every((stopFlags) => (stopFlags & flags) !== 0);
  if (flagsByIsland.some((stopFlags) => stopFlags & ON_TARGET)) return "target";
  if (all(STALLED)) return "stall";
  if (all(OUT_OF_EVALUATIONS)) return "evaluations";
  if (all(OUT_OF_EVALUATIONS | OUT_OF_GENERATIONS)) return "generations";
  return undefined;
}
