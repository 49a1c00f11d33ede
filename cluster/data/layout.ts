import { InputError, show } from "../../src/errors.js";
import { type Grid, isQuoted } from "./grid.js";
import { findHeader, kindOf } from "./header.js";
import { sampleRows } from "./separator.js";

export interface Column {
  readonly name: string;
  /** The index is the column's place in the grid. */
  readonly index: number;
}

/** A layout says where the table lies in a grid. Every row from `firstRow` on is data, with a cell for each column. */
export interface Layout {
  readonly file: string;
  readonly grid: Grid;
  readonly firstRow: number;
  readonly columns: readonly Column[];
}

export function layOut(grid: Grid, file: string): Layout {
  if (grid.unclosedQuote) throw new InputError(`${file} line ${grid.unclosedQuote} opens a quote that is never closed`);
  if (grid.rows === 0) throw new InputError(`${file} is empty, but must have a header and rows of data`);
  const header = findHeader(grid, file);
  const firstRow = header + 1;
  if (firstRow === grid.rows) {
    throw new InputError(`${file} has a header on line ${grid.line(header)}, but no rows of data below it`);
  }
  const names = namesIn(grid, header);
  const columns = names
    .map((name, index) => ({ name, index }))
    .filter(({ name, index }) => name !== "" || holdsData(grid, firstRow, index));
  const layout = { file, grid, firstRow, columns };
  refuseRaggedRows(layout, names.length);
  refuseDuplicates(layout);
  return layout;
}

/** Gives the key that a column is looked up by, which is its name without case or spaces. */
export function keyOf(name: string): string {
  return name.normalize("NFC").toLowerCase().replace(/\s/g, "");
}

/** Makes the error for one cell. `fault` follows the cell's text, as in `"n/a" is not a number`. */
export function badCell({ file, grid }: Layout, row: number, column: Column, fault: string): InputError {
  const place = `${file} line ${grid.line(row, column.index)}, column ${show(column.name)}`;
  return new InputError(`${place}: ${show(grid.cell(row, column.index))} ${fault}`);
}

function namesIn(grid: Grid, header: number): string[] {
  const names = grid.cells(header);
  // NumPy writes its header as a comment.
  if (grid.raw(header, 0).startsWith("# ") && !/^# of /i.test(names[0])) names[0] = names[0].slice(2).trim();
  if (omitsLabelName(grid, header)) names.unshift("");
  return names.slice(0, names.findLastIndex((name) => name !== "") + 1);
}

/**
 * Detects the header of R's write.table, which has no cell above the row labels. Only the quotes tell that from a stray
 * separator.
 */
function omitsLabelName(grid: Grid, header: number): boolean {
  const width = grid.width(header);
  const rows = sampleRows(grid).slice(header + 1);
  return (
    grid.cells(header).every((_, column) => isQuoted(grid.raw(header, column))) &&
    rows.every((row) => grid.width(row) === width + 1 && isQuoted(grid.raw(row, 0))) &&
    rows.some((row) => grid.cell(row, width) !== "")
  );
}

function holdsData(grid: Grid, firstRow: number, index: number): boolean {
  for (let row = firstRow; row < grid.rows; row++) if (grid.cell(row, index) !== "") return true;
  return false;
}

function refuseRaggedRows({ file, grid, firstRow }: Layout, named: number): void {
  const firstIsValue = ["number", "date"].includes(kindOf(grid.cell(firstRow, 0)));
  for (let row = firstRow; row < grid.rows; row++) {
    let width = grid.width(row);
    while (width > named && grid.cell(row, width - 1) === "") width--;
    if (width !== named) {
      const found = `${file} line ${grid.line(row)} has ${width} ${width === 1 ? "cell" : "cells"}`;
      const expected = `the header on line ${grid.line(firstRow - 1)} has ${named}`;
      const advice = width > named ? "name every column, and quote cells that hold the separator" : "fill or delete it";
      throw new InputError(`${found}, ${show(grid.source(row))}, but ${expected}: ${advice}`);
    }
    // A row that is commented out is refused, because its other cells would pass for data.
    if (firstIsValue && grid.raw(row, 0).startsWith("#") && kindOf(grid.cell(row, 0)) !== "missing") {
      throw new InputError(`${file} line ${grid.line(row)} is a comment among the data: delete it`);
    }
  }
}

/** Refuses two columns of one name. Names such as `x` and `X` are allowed, since their exact spelling finds them. */
function refuseDuplicates({ file, grid, firstRow, columns }: Layout): void {
  const seen = new Map<string, number>();
  for (const { name, index } of columns) {
    const earlier = seen.get(name);
    if (earlier !== undefined) {
      const place = `${file} line ${grid.line(firstRow - 1)}, columns ${earlier + 1} and ${index + 1}`;
      throw new InputError(`${place}: both are ${name ? `named ${show(name)}` : "unnamed"}, but names must differ`);
    }
    seen.set(name, index);
  }
}
