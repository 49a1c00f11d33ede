// Names the columns in a table of evaluations, for writing one and for reading it back.
import { geneNames, type Space } from "../../src/genome/genome.js";

export const LEADING_COLUMNS = ["id", "island", "generation", "fitness", "feasible"] as const;
export const TRAILING_COLUMNS = ["failure", "node", "worker", "seconds", "endedAt"] as const;
export const OWN_COLUMNS: readonly string[] = [...LEADING_COLUMNS, ...TRAILING_COLUMNS];
export const OUTPUT_PREFIX = "output.";

export function geneColumns(space: Pick<Space, "names" | "length">): string[] {
  return distinct(geneNames(space), "gene.", OWN_COLUMNS);
}

export function outputColumns(names: readonly string[], genes: readonly string[]): string[] {
  return distinct(names, OUTPUT_PREFIX, [...OWN_COLUMNS, ...genes]);
}

/**
 * A name that is taken gets the prefix, and then a number too if it is still taken. So does a name that has the prefix
 * already, so that a reader can always take one away.
 */
function distinct(names: readonly string[], prefix: string, taken: readonly string[]): string[] {
  const used = new Set(["", ...taken]);
  const repeats = new Map<string, number>();
  return names.map((given) => {
    const name = given.trim();
    let column = used.has(name) || name.startsWith(prefix) ? `${prefix}${name}` : name;
    while (used.has(column)) {
      repeats.set(name, (repeats.get(name) ?? 1) + 1);
      column = `${prefix}${name}.${repeats.get(name)}`;
    }
    used.add(column);
    return column;
  });
}
