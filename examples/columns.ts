// Tells the values in a user's table from their labels, in whatever order the columns come.
import { type Input, InputError, type Table } from "atoll-ga";

const LABEL_NAME = /^(?:|unnamed: \d+|#|id|no\.?|row|index|t|time|timestamp|date|period|year|quarter|month|week|day)$/i;
const MISSING = /^(?:|-+|\?|na|n\/a|nan|null|none|#.*)$/i;
/** Generous, so that `5%` or `$3` makes a column of bad numbers, which is refused, and not one of text, which is not. */
const NUMBER = /^[-+−(\s$€£]*[.,]?\d[\d.,'’\s]*(?:e[-+]?\d+)?[\s%$€£)]*$/i;
const DOTTED_DATE = /^\d\d?\.\d\d?\.\d\d|^\d{4}\.\d\d\.\d\d/;
const YEAR = /^\d{4}-\d\d(?:-\d\d)?(?!\d)|(?<!\d)(?:1\d|20)\d\d(?!\d)/;

export interface Series {
  column: string;
  values: number[];
  /** The date or name of each row, or else its number. */
  labels: string[];
}

/** Reads the column that `--param column=NAME` names, or else the one with a `usual` name or the only one of values. */
export function readSeries(input: Input, name: string, path: string, usual: string[]): Series {
  const table = input.table(name, path);
  const candidates = valueColumns(table);
  const named = candidates.filter((column) => usual.includes(column.toLowerCase()));
  const column = input.param("column", "") || theOnly(named.length > 0 ? named : candidates, name, table);
  const values = table.numbers(column);
  const others = table.columns.filter((other) => !candidates.includes(other) && other !== column);
  const times = others.filter((other) => table.strings(other).every((cell) => YEAR.test(cell)));
  const label = times[0] ?? others.find((other) => other !== "" && LABEL_NAME.test(other)) ?? others[0];
  const labels = label === undefined ? values.map((_, i) => String(i + 1)) : table.strings(label);
  if (times.length > 0) refuseDisorder(name, labels);
  return { column, values, labels };
}

/** The columns that are not labels by their name, nor text, dates or a running number by what they hold. */
export function valueColumns(table: Table): string[] {
  return table.columns.filter((column) => {
    const cells = table.strings(column).filter((cell) => !MISSING.test(cell));
    const numbers = cells.filter((cell) => NUMBER.test(cell) && !DOTTED_DATE.test(cell));
    const values = numbers.map((cell) => Number(cell.replace(",", ".")));
    if (LABEL_NAME.test(column) && couldBeTimes(values)) return false;
    // A column with no cells, or with a number among its text, is one of values with faults in it.
    return (numbers.length > 0 || cells.length === 0) && !isRunningNumber(values);
  });
}

/** A name alone does not make a label: T and DAY are also shares. */
function couldBeTimes(values: number[]): boolean {
  const rising = values.every((value, i) => value >= (values[i - 1] ?? 0));
  return rising || values.every((value) => Number.isInteger(value) || value > 1000);
}

function isRunningNumber(values: number[]): boolean {
  const step = values[1] - values[0];
  return values.length > 2 && Math.abs(step) === 1 && values.every((value, i) => value === values[0] + i * step);
}

function theOnly(columns: string[], name: string, table: Table): string {
  if (columns.length === 1) return columns[0];
  const list = (columns.length > 0 ? columns : table.columns).map((column) => JSON.stringify(column)).join(", ");
  const doubt = columns.length > 0 ? `could have its values in any of ${list}` : `seems to have only labels, ${list}`;
  throw new InputError(`${name} ${doubt}: choose a column with --param column=NAME`);
}

/** Downloads often have the newest row first, which would turn time around. */
function refuseDisorder(name: string, labels: string[]): void {
  const times = labels.map((label) => YEAR.exec(label)?.[0] ?? "");
  const row = times.findIndex((time, i) => i > 0 && time < times[i - 1]);
  if (row < 0) return;
  throw new InputError(`${name} has "${labels[row]}" after "${labels[row - 1]}", but must be sorted, oldest first`);
}
