import { posix, sep, win32 } from "node:path";
import { badValue } from "../../src/errors.js";

/** Normalises a path to the form that a bundle stores, with forward slashes and none at the end. */
export function nameOf(path: string): string {
  return posix.normalize(path.replaceAll(sep, "/")).replace(/(.)\/$/, "$1");
}

/**
 * Tells whether a path stays inside its folder on every operating system, since a node's may differ from the client's.
 */
export function staysInside(name: string): boolean {
  return !win32.isAbsolute(name) && !name.includes("\0") && !name.split(/[/\\]/).includes("..");
}

/** Checks the name of a file in the program's working folder. No gene has a say in such a name. */
export function checkWorkingName(field: string, path: unknown): string {
  const name = typeof path === "string" ? nameOf(path) : ".";
  if (name === "." || !staysInside(name)) throw badValue(field, path, "a relative path within the program's folder");
  if (name.includes("{{")) throw badValue(field, path, "a fixed name, since each evaluation has a folder of its own");
  return name;
}

/** Gives the folders that a name lies in, the outermost first. */
export function parentsOf(name: string): string[] {
  const parts = name.split("/");
  return parts.slice(1).map((_, i) => parts.slice(0, i + 1).join("/"));
}

const WILDCARDS: Record<string, string> = { "**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]" };

/** Makes the test for the names that some patterns match. A pattern that matches a folder matches all that is in it. */
export function matcherOf(patterns: string[]): (name: string) => boolean {
  const sources = patterns.map((pattern) =>
    pattern.replace(/\*\*\/?|[*?\\^$.+()[\]{}|]/g, (token) => WILDCARDS[token] ?? `\\${token}`),
  );
  const expression = new RegExp(`^(?:${sources.join("|")})(?:/|$)`, "s");
  return (name) => patterns.length > 0 && expression.test(name);
}
