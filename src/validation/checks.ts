import { badValue, InputError, isList, oneOf, show } from "../errors.js";
import { formatCount } from "./format-count.js";
import { closestName } from "./spelling.js";

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isList(value);
}

/** Refuses a key that is not known, since a misspelt one would be ignored in silence. */
export function refuseUnknownFields(
  owner: string,
  record: Record<string, unknown>,
  known: readonly string[],
  otherNames: Readonly<Record<string, string>> = {},
): void {
  for (const [key, value] of Object.entries(record)) {
    if (known.includes(key) || value === undefined) continue;
    const meant = Object.hasOwn(otherNames, key) ? otherNames[key] : closestName(key, known);
    const advice = meant ? `did you mean ${meant}?` : known.length ? `use ${oneOf(known)}` : "leave it out";
    throw new InputError(`${owner}.${key.slice(0, 80)} is ${show(value)}, but there is no such field; ${advice}`);
  }
}

export function wholeNumber(field: string, value: unknown, least: number, most: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  throw badValue(field, value, `a whole number from ${least} to ${formatCount(most)}`);
}

export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.addEventListener !== "function") {
    throw badValue("signal", signal, "an AbortSignal");
  }
}

export function checkCallback(field: string, callback: unknown): void {
  if (callback !== undefined && typeof callback !== "function") throw badValue(field, callback, "a function");
}
