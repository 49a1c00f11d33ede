import { Grid, isQuoted, NO_SEPARATOR } from "./grid.js";
import { isNumeral } from "./numeral.js";

/** The separators are in order of preference: a comma also turns up in numbers and names, but a tab hardly ever. */
const SEPARATORS = ["\t", ";", ","];
const SAMPLE_LENGTH = 1 << 22;
const SAMPLE_ROWS = 200;

/** Cuts text into cells at the separator that it declares, or else at the one that gives the most regular rows. */
export function splitCells(text: string): Grid {
  const declared = /^"?sep=([^\n"])"?[,;\t ]*(?=\n|$)/i.exec(text);
  // The end of the sep= line stays in the text, so that line numbers remain right.
  if (declared) return new Grid(text.slice(declared[0].length), declared[1]);
  return new Grid(text, guessSeparator(text.slice(0, SAMPLE_LENGTH)));
}

/** Gives the width that most of these rows have. In a tie, the width that reaches its count later wins. */
export function usualWidth(grid: Grid, rows: readonly number[]): number {
  const counts = new Map<number, number>();
  let [usual, most] = [0, 0];
  for (const row of rows) {
    const width = grid.width(row);
    const count = (counts.get(width) ?? 0) + 1;
    counts.set(width, count);
    if (count >= most) [usual, most] = [width, count];
  }
  return usual;
}

/** Gives the first rows, by which the shape of a file is judged. */
export function sampleRows(grid: Grid): number[] {
  return Array.from({ length: Math.min(grid.rows, SAMPLE_ROWS) }, (_, row) => row);
}

function guessSeparator(sample: string): string {
  const grids = SEPARATORS.map((separator) => new Grid(sample, separator, SAMPLE_ROWS));
  const scores = grids.map((grid) =>
    grids.some((other) => onlyInQuotes(grid.separator, other)) ? 0 : regularity(grid),
  );
  const best = Math.max(...scores);
  const grid = grids[scores.indexOf(best)];
  return best === 0 || isSingleColumn(grid, new Grid(sample, NO_SEPARATOR, SAMPLE_ROWS))
    ? NO_SEPARATOR
    : grid.separator;
}

/**
 * Tells whether `mark` occurs in the quoted cells of a table with another separator, and in no other cell. Such a mark
 * is text, however regular it looks in the lines of a cell that spans several.
 */
function onlyInQuotes(mark: string, grid: Grid): boolean {
  const rows = sampleRows(grid);
  if (mark === grid.separator || rows.every((row) => grid.width(row) === 1)) return false;
  const holders = rows
    .filter((row) => grid.source(row).includes(mark))
    .flatMap((row) => grid.cells(row).map((_, column) => grid.raw(row, column)))
    .filter((raw) => raw.includes(mark));
  // A row such as "a";"b" also begins and ends with a quote, but those inside it are not doubled.
  const isOneQuote = (raw: string): boolean => isQuoted(raw) && !raw.slice(1, -1).replaceAll('""', "").includes('"');
  return holders.length > 0 && holders.every(isOneQuote);
}

/** Counts the rows that the separator cuts into the usual number of cells. A row cut inside quotes counts half. */
function regularity(grid: Grid): number {
  const split = sampleRows(grid).filter((row) => grid.width(row) > 1);
  const width = usualWidth(grid, split);
  const cutsQuotes = (row: number): boolean =>
    grid.cells(row).some((_, column) => grid.raw(row, column).includes('"') && !isQuoted(grid.raw(row, column)));
  return split.filter((row) => grid.width(row) === width).reduce((sum, row) => sum + (cutsQuotes(row) ? 0.5 : 1), 0);
}

/** Tells whether what looks like a separator is only a decimal comma, or punctuation in a title or a few cells. */
function isSingleColumn(grid: Grid, lines: Grid): boolean {
  const split = sampleRows(grid).filter((row) => grid.width(row) > 1);
  const isNumber = (row: number): boolean => row < lines.rows && isNumeral(lines.cell(row, 0));
  const firstNumber = sampleRows(lines).find(isNumber);
  if (firstNumber !== undefined && firstNumber > 0) {
    const title = split.filter((row) => row < firstNumber);
    // Two consecutive rows with a separator are the start of a table, whatever follows them.
    if (title.some((row) => title.includes(row + 1) || row + 1 === firstNumber)) return false;
    return split.every((row) => row < firstNumber || isNumber(row));
  }
  return grid.width(0) === 1 && grid.width(grid.rows - 1) === 1 && split.length < grid.rows / 3;
}
