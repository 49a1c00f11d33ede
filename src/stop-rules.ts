export const STOP_REASONS = ["generations", "stall", "target", "evaluations", "time", "stopped"] as const;
export type StopReason = (typeof STOP_REASONS)[number];

/** An island's standing at the end of an epoch is a sum of these. */
export const ON_TARGET = 1;
export const STALLED = 2;
export const OUT_OF_EVALUATIONS = 4;
export const OUT_OF_GENERATIONS = 8;
/** An island with one of these goes no further, and keeps its standing in all later epochs. */
export const FINAL = ON_TARGET | OUT_OF_EVALUATIONS | OUT_OF_GENERATIONS;

/** Why the run ends at an epoch with these standings, one an island, if it does. */
export function judge(standings: readonly number[]): StopReason | undefined {
  const all = (flags: number): boolean => standings.every((standing) => (standing & flags) !== 0);
  if (standings.some((standing) => standing & ON_TARGET)) return "target";
  if (all(STALLED)) return "stall";
  if (all(OUT_OF_EVALUATIONS)) return "evaluations";
  if (all(OUT_OF_EVALUATIONS | OUT_OF_GENERATIONS)) return "generations";
  return undefined;
}
