import { distance } from "fastest-levenshtein";

const bare = (name: string): string => name.toLowerCase().replace(/[-_.\s]/g, "");

/** Gives the known name that `name` was most likely meant to be, if any is close. */
export function closestName(name: string, known: readonly string[]): string | undefined {
  const typed = bare(name.slice(0, 100));
  let closest: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of known) {
    const edits = distance(typed, bare(candidate));
    if (edits < least) [closest, least] = [candidate, edits];
  }
  return closest ?? known.find((candidate) => typed.length >= 3 && bare(candidate).startsWith(typed));
}
