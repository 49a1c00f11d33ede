import { isDeepStrictEqual } from "node:util";

/** To the last bit, in all but the cost. */
export function sameResult(a: { cost: unknown }, b: { cost: unknown }): boolean {
  return isDeepStrictEqual({ ...a, cost: null }, { ...b, cost: null });
}
