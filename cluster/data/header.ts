import { InputError, show } from "../../src/errors.js";
import { type Grid, isQuoted } from "./grid.js";
import { isNumeral } from "./numeral.js";
import { sampleRows, usualWidth } from "./separator.js";

type Kind = "missing" | "number" | "date" | "name";

const MISSING = /^(?:|-+|\?|NA|n\/a|N\/A|NaN|nan|null|NULL|None|[+-]?[Ii]nf(?:inity)?|#N\/A|#[A-Z/0]+[!?])$/;
const DATE = /^(?:\d{4} ?[-/.]? ?[QMW]\d\d?$|\d{4}[-/]\d\d?\b|\d\d?[-/.]\d\d?[-/.]\d\d|\d{4}-\d\d-\d\dT)/i;

/** The body describes the lower rows of a table. The upper rows are compared with it to find the header. */
interface Body {
  /** A row usually fills this many cells. */
  readonly filled: number;
  /** Each column mostly holds cells of its kind here. */
  readonly kinds: readonly Kind[];
  readonly last: readonly string[];
}

export function kindOf(cell: string): Kind {
  if (MISSING.test(cell)) return "missing";
  if (isNumeral(cell.replace(/^[$€£(]|[%€)]$/g, "").trim())) return "number";
  return DATE.test(cell) ? "date" : "name";
}

/** Finds the row that names the columns. The rows above it are titles, and none of them holds data. */
export function findHeader(grid: Grid, file: string): number {
  const rows = sampleRows(grid);
  const split = rows.filter((row) => grid.width(row) > 1);
  const tabular = split.length > 0 ? split : rows;
  const body = describeBody(grid, tabular.slice(Math.floor(tabular.length / 2)));
  if (!body.kinds.some(isValue)) return headerAboveText(grid, rows, body, file);

  const firstData = rows.find((row) => !isComment(grid, row) && isData(grid.cells(row), body)) ?? rows.length;
  const above = rows.slice(0, firstData);
  const candidates = above.filter((row) => spans(grid.cells(row), body));
  const startsAfresh = (row: number, i: number): boolean =>
    i === 0 || (isTitle(grid, candidates[i - 1], row) && countValues(grid.cells(row), body) === 0);
  // A header with too few names comes from R, or else the check for ragged rows will refuse it.
  const isShortHeader = (row: number): boolean => countFilled(grid.cells(row)) > 1 || isQuoted(grid.source(row));
  const header = candidates.findLast(startsAfresh) ?? above.findLast(isShortHeader);
  if (header !== undefined) return header;
  const row = Math.min(firstData, grid.rows - 1);
  const found = `${file} line ${grid.line(row)} holds values, ${show(grid.cells(row))}`;
  throw new InputError(`${found}, but no header above it names the columns: add one`);
}

/** Finds the header of a table with no numbers, where only punctuation or a blank line shows that a row is a title. */
function headerAboveText(grid: Grid, rows: readonly number[], body: Body, file: string): number {
  const header = rows.find((row) => !isComment(grid, row) && spans(grid.cells(row), body)) ?? 0;
  if (header === 0 || isTitle(grid, header - 1, header)) return header;
  const doubt = `${file} line ${grid.line(header - 1)} could be a title or a header with too few names`;
  throw new InputError(`${doubt}: put a blank line below a title, or name every column`);
}

function describeBody(grid: Grid, rows: readonly number[]): Body {
  const width = usualWidth(grid, rows);
  const cells = rows.filter((row) => grid.width(row) === width).map((row) => grid.cells(row));
  const kinds = Array.from({ length: width }, (_, column): Kind => {
    const present = cells.map((row) => kindOf(row[column])).filter((kind) => kind !== "missing");
    const mostly = (kind: Kind): boolean => 2 * present.filter((other) => other === kind).length >= present.length;
    return present.length === 0 ? "missing" : ((["number", "date"] as const).find(mostly) ?? "name");
  });
  const fills = cells.map(countFilled).sort((a, b) => a - b);
  return { filled: fills[Math.floor(fills.length / 2)], kinds, last: cells[cells.length - 1] };
}

function isData(cells: readonly string[], body: Body): boolean {
  const values = countValues(cells, body);
  const overValues = cells.filter((cell, column) => cell !== "" && isValue(body.kinds[column])).map(kindOf);
  if (values === 0) return overValues.length > 0 && overValues.every((kind) => kind === "missing");
  if (isNumberedHeader(cells, body)) return false;
  // A header may have numbers among its names, but then it starts with a name and has names where values belong.
  const names = overValues.filter((kind) => kind === "name").length;
  return kindOf(cells[0]) !== "name" || (!isValue(body.kinds[0]) && names < values);
}

/** Recognises a header such as `country,2019,2020`, or the `,0,1,2` that pandas writes for columns without names. */
function isNumberedHeader(cells: readonly string[], body: Body): boolean {
  const numbered = [...cells.keys()].filter((column) => kindOf(cells[column]) === "number");
  if (cells[0] === "" && body.last[0] !== "" && numbered.length > 0) {
    if (numbered.every((column) => cells[column] === String(column - 1))) return true;
  }
  const isYear = (cell: string | undefined): boolean => /^(?:1[89]|20)\d\d$/.test(cell ?? "");
  const step = Number(cells[numbered[1]]) - Number(cells[numbered[0]]);
  const inStep = (column: number, i: number): boolean =>
    i === 0 || Number(cells[column]) - Number(cells[numbered[i - 1]]) === step;
  return (
    [1, 5, 10].includes(Math.abs(step)) &&
    numbered.every((column, i) => isYear(cells[column]) && !isYear(body.last[column]) && inStep(column, i))
  );
}

/** Tells whether a row reaches across the table, as a header does and most titles do not. */
function spans(cells: readonly string[], body: Body): boolean {
  // The corner above row labels may be empty.
  const corner = cells[0] === "" && body.last[0] !== "" ? 1 : 0;
  return countFilled(cells) + corner > body.filled / 2;
}

/** Tells whether something marks `row` as a title above `next`, a row that looks like a header. */
function isTitle(grid: Grid, row: number, next: number): boolean {
  const [cells, below] = [grid.cells(row), grid.cells(next)];
  const end = grid.line(row) + cells.join("").split("\n").length - 1;
  if (isComment(grid, row) || grid.line(next) > end + 1) return true;
  const isProse = (at: number): boolean => grid.source(at).includes(`${grid.separator} `);
  return cells[0].endsWith(":") || (isProse(row) && !isProse(next)) || isShorter(cells, below, grid, next);
}

/** Tells whether a row has fewer names than the next one, while that one stands above numbers. */
function isShorter(cells: readonly string[], below: readonly string[], grid: Grid, next: number): boolean {
  if (next + 1 >= grid.rows || !grid.cells(next + 1).some(isNumeral)) return false;
  return countFilled(cells) < countFilled(below) - (cells[0] === "" ? 1 : 0);
}

function isComment(grid: Grid, row: number): boolean {
  return /^#(?: |#)/.test(grid.source(row));
}

function isValue(kind: Kind | undefined): boolean {
  return kind === "number" || kind === "date";
}

function countValues(cells: readonly string[], body: Body): number {
  return cells.filter((cell, column) => isValue(body.kinds[column]) && kindOf(cell) === body.kinds[column]).length;
}

function countFilled(cells: readonly string[]): number {
  return cells.filter((cell) => cell !== "").length;
}
