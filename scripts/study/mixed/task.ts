import type { Field, GenesOf, MixedGenome } from "../../../src/index.js";

/** A task with choices and conditions, to be minimised. A field follows those that its condition names. */
export interface MixedTask {
  name: string;
  genome: MixedGenome;
  fitness(x: GenesOf<MixedGenome>): number | Promise<number>;
}

export function mixedTask<const Fields extends Record<string, Field>>(
  name: string,
  fields: Fields,
  fitness: (x: GenesOf<{ type: "mixed"; fields: Fields }>) => number | Promise<number>,
): MixedTask {
  return { name, genome: { type: "mixed", fields }, fitness: fitness as MixedTask["fitness"] };
}

export const real = (lower: number, upper: number) => ({ type: "real", lower, upper }) as const;
export const logReal = (lower: number, upper: number) => ({ type: "real", lower, upper, log: true }) as const;
export const integer = (lower: number, upper: number) => ({ type: "integer", lower, upper }) as const;
export const logInteger = (lower: number, upper: number) => ({ type: "integer", lower, upper, log: true }) as const;
export const choice = <const Values extends string[]>(...values: Values) => ({ type: "choice", values }) as const;
