// The schemas of saved search states are built from these parts.
import * as z from "zod/mini";

export const count = z.int().check(z.gte(0));
export const indexBelow = (end: number) => count.check(z.lt(end));
/** A value in a search may be infinite or NaN, which `z.number()` would refuse. */
export const anyNumber = z.custom<number>((value) => typeof value === "number", "expected a number");

export const doubles = (length?: number) =>
  z.custom<Float64Array>(
    (value) => value instanceof Float64Array && (length === undefined || value.length === length),
    length === undefined ? "expected a Float64Array" : `expected a Float64Array of length ${length}`,
  );

export const listOf = <T>(item: z.ZodMiniType<T>, length: number) =>
  z.array(item).check(z.length(length, `expected a list of length ${length}`));

export const populationOf = (size: number, length: number) =>
  z.object({ genes: doubles(size * length), merits: doubles(size) });

type Fields = Record<string, unknown>;

/**
 * This copies a record, and gives the keys in `names` their new names. `change` then gives new values for some of the
 * keys. Anything but a record is passed on as it is, for the schema to judge.
 */
export function renamed(old: unknown, names: Record<string, string>, change?: (fields: Fields) => Fields): unknown {
  if (typeof old !== "object" || old === null) return old;
  const fields = Object.fromEntries(Object.entries(old).map(([key, value]) => [names[key] ?? key, value]));
  return { ...fields, ...change?.(fields) };
}

export const eachOf = (list: unknown, upgrade: (old: unknown) => unknown): unknown =>
  Array.isArray(list) ? list.map(upgrade) : list;
