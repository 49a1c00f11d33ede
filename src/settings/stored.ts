// A stored run goes on from the settings that it began with, whatever the defaults have become since.
import { isRecord } from "../validation/checks.js";
import { ADDED_SETTINGS } from "./declarations.js";
import type { PlainSettings } from "./resolve.js";

/** Gives each setting that is newer than the stored run the value that leaves the run as it was. */
export function withAddedSettings(stored: object): object {
  const missing = Object.entries(ADDED_SETTINGS as Record<string, { before: unknown }>).filter(
    ([name]) => !(name in stored),
  );
  return { ...stored, ...Object.fromEntries(missing.map(([name, { before }]) => [name, before])) };
}

/** Leaves out the added settings that change nothing, which gives the settings as the first release spelled them. */
export function withoutAddedSettings(settings: object): object {
  const neutral = withAddedSettings({}) as Record<string, unknown>;
  return Object.fromEntries(
    Object.entries(settings).filter(([name, value]) => !(name in neutral && neutral[name] === value)),
  );
}

/**
 * Gives the stored settings that can be applied as they are. Functions must come from the problem again. So must
 * suggestions, because a stored one is rounded where a field has a log scale.
 */
export function fixedSettings({ suggestions, ...rest }: PlainSettings): Record<string, unknown> {
  return Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== "custom"));
}

/** Tells whether a setting as the user stated it can have been resolved to the stored value, under any defaults. */
export function agrees(stated: unknown, stored: unknown): boolean {
  if (typeof stated === "function") return stored === "custom";
  if (isRecord(stated)) {
    const parts = isRecord(stored) ? stored : { name: stored };
    return Object.entries(stated).every(
      ([key, part]) => part === undefined || part === null || agrees(part, parts[key]),
    );
  }
  if (isRecord(stored)) return stated === true || agrees(stated, stored.name ?? stored.method);
  if (typeof stated === "string") return stated === stored || stated.toLowerCase() === stored;
  return (
    stated === stored ||
    (stated === false && stored === null) ||
    (Array.isArray(stated) && JSON.stringify(stated) === JSON.stringify(stored))
  );
}
