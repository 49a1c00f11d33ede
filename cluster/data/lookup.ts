import { badValue, InputError, oneOf, show } from "../../src/errors.js";
import { closestName } from "../../src/validation/spelling.js";
import { type Column, keyOf, type Layout } from "./layout.js";

const MOST_LISTED = 12;
const ROWS_NEAR_HEADER = 10;

/**
 * Makes a function that finds a column by name. Case and spaces matter only where two columns differ in nothing else.
 */
export function columnFinder(layout: Layout): (name: string) => Column {
  const byKey = new Map<string, Column[]>();
  for (const column of layout.columns) {
    const key = keyOf(column.name);
    byKey.set(key, [...(byKey.get(key) ?? []), column]);
  }
  return (name) => {
    if (typeof name !== "string") throw badValue(`the column asked of ${layout.file}`, name, "a name");
    const matches = byKey.get(keyOf(name));
    if (!matches) throw noSuchColumn(layout, name);
    const found = matches.length === 1 ? matches[0] : matches.find((column) => column.name === name);
    if (found) return found;
    const choices = oneOf(matches.map((column) => column.name));
    throw new InputError(`${layout.file} has more than one column like ${show(name)}: ask for ${choices}`);
  };
}

/** Makes the error for a column that is missing. The user may have meant one of the `candidates`. */
export function noSuchColumn(layout: Layout, name: string, candidates: Iterable<Column> = layout.columns): InputError {
  return new InputError(`${layout.file} has no column ${show(name)}: ${advice(layout, name, candidates)}`);
}

function advice({ grid, firstRow, columns }: Layout, name: string, candidates: Iterable<Column>): string {
  const header = `the header on line ${grid.line(firstRow - 1)}`;
  for (let row = 0; row < Math.min(grid.rows, firstRow + ROWS_NEAR_HEADER); row++) {
    if (name !== "" && row !== firstRow - 1 && grid.cells(row).some((cell) => keyOf(cell) === keyOf(name))) {
      return `it is on line ${grid.line(row)} and not in ${header}, so leave just one row of names above the data`;
    }
  }
  const names = columns.map((column) => column.name);
  const closest = closestName(name, Array.from(candidates, (column) => column.name).filter(Boolean));
  if (closest) return `did you mean ${show(closest)}?`;
  const rest = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : "";
  return `${header} has ${names.slice(0, MOST_LISTED).map(show).join(", ")}${rest}`;
}
