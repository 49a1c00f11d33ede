import { InputError } from "../../src/errors.js";
import type { Table } from "../../src/problem/input.js";
import { decode } from "./decode.js";
import { badCell, type Column, type Layout, layOut } from "./layout.js";
import { columnFinder } from "./lookup.js";
import { NumberReader } from "./numbers.js";
import { splitCells } from "./separator.js";

/** Reads CSV or TSV as people save it. A column's cells are checked when it is asked for, so unused ones do no harm. */
export function parseTable(bytes: Uint8Array, file: string): Table {
  const { text, certain } = decode(bytes, file);
  const layout = layOutText(text, file);
  const find = columnFinder(layout);
  const numbers = new NumberReader(layout);
  return {
    columns: layout.columns.map((column) => column.name),
    numbers: (name) => numbers.read(find(name)),
    strings: (name) => readStrings(layout, find(name), certain),
  };
}

export function layOutText(text: string, file: string): Layout {
  refuseOtherText(text, file);
  return layOut(splitCells(text), file);
}

/** Refuses HTML, XML and JSON. A failed download, for one, leaves a web page under the name of the data. */
function refuseOtherText(text: string, file: string): void {
  const head = text.slice(0, 200).trimStart();
  if (/^<(?:!doctype|html|table|\?xml)/i.test(head)) throw new InputError(`${file} is HTML or XML, not CSV or TSV`);
  if (/^(?:\{\s*"|\[\s*[[{])/.test(head)) {
    throw new InputError(`${file} is JSON, not CSV or TSV: read it with input.text and JSON.parse`);
  }
}

function readStrings(layout: Layout, column: Column, certain: boolean): string[] {
  const { grid, firstRow } = layout;
  return Array.from({ length: grid.rows - firstRow }, (_, i) => {
    const cell = grid.cell(firstRow + i, column.index);
    if (certain || !/[\u0080-\uffff]/.test(cell)) return cell;
    throw badCell(
      layout,
      firstRow + i,
      column,
      "is in a code page that cannot be told for sure: save the file as UTF-8",
    );
  });
}
