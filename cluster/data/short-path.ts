import { relative } from "node:path";

/** Shortens a path inside the working folder to a relative one, as the user would type it. */
export function shortPath(path: string): string {
  const fromHere = relative(process.cwd(), path);
  return fromHere.startsWith("..") ? path : fromHere;
}
