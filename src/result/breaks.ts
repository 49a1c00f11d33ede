import { margin } from "../evaluation/outputs.js";
import type { Outputs } from "../outputs.js";
import type { Limit } from "../problem/objectives.js";

/** A break names a limit that a genome breaks. It has either a `min` or a `max`. */
export interface Break {
  /** The name is an output's, or "constraints[2]" for the third number that `constraints` returned. */
  name: string;
  value: number;
  min?: number;
  max?: number;
}

export function brokenLimits(limits: readonly Limit[], outputs: Outputs = {}): Break[] {
  return limits
    .filter((limit) => typeof outputs[limit.name] === "number" && margin(limit, outputs) < 0)
    .map(({ name, side, bound }) => ({ name, value: outputs[name] as number, [side]: bound }));
}

/** A problem may have a million constraints, and a result names the first few that are broken. */
const MOST_NAMED = 100;

export function brokenConstraints(values: readonly number[]): Break[] {
  return values
    .flatMap((value, i) => (value > 0 ? [{ name: `constraints[${i}]`, value, max: 0 }] : []))
    .slice(0, MOST_NAMED);
}
