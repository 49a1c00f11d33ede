import type { Field } from "../../cluster/data/csv.js";
import type { HistoryTable } from "../../cluster/history/table.js";
import type { HistoryRow } from "../../src/result/history.js";
import { formatNumber, printable } from "./text.js";

const MOST_GENES = 8;
const MOST_OUTPUTS = 6;
const LONGEST_CELL = 24;
/** The widths of the columns are set by this many rows, and grow where a later one needs it. */
const SAMPLE_ROWS = 1000;

function shown(field: Field): string {
  if (typeof field === "number") return formatNumber(field, 6);
  const text = printable(String(field ?? "-"));
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL - 3)}...` : text;
}

/** Of the end of a program's log, the last line most often has the reason. */
const oneLine = (failure: string): string =>
  failure.replace(/; its standard \w+ ends:.*\n\s*/s, ": ").replace(/\s*\n\s*/g, " ");

const firstOf = (fields: Field[], most: number): Field[] =>
  fields.length > most ? [...fields.slice(0, most), "..."] : fields;

/** Lists rows for a person to read, with the first genes and outputs, and rounded numbers. */
export async function* historyText(pages: AsyncIterable<HistoryRow[]>, table: HistoryTable): AsyncGenerator<string> {
  const cells = (head: Field[], genes: Field[], outputs: Field[], tail: Field[]): string[] =>
    [...head, ...firstOf(genes, MOST_GENES), ...firstOf(outputs, MOST_OUTPUTS), ...tail].map(shown);
  const lineOf = (row: HistoryRow): string[] => {
    const { id, generation, fitness, failure, feasible, seconds, node } = row;
    const origin = [Number(seconds.toPrecision(2)), node];
    const note = failure === null ? (feasible ? "" : "infeasible") : `failed: ${printable(oneLine(failure))}`;
    return [...cells([id, generation, fitness], table.genesOf(row), table.outputsOf(row), origin), note];
  };
  const header = cells(["id", "generation", "fitness"], table.geneColumns, table.outputColumns, ["seconds", "node"]);
  const widths = header.map(() => 0);
  let lines = [[...header, ""]];
  const flush = (): string => {
    for (const line of lines) for (const i of widths.keys()) widths[i] = Math.max(widths[i], line[i].length);
    const pad = (cell: string, i: number): string => cell.padStart(widths[i] ?? 0);
    const text = lines.map((line) => `${line.map(pad).join("  ").trimEnd()}\n`).join("");
    lines = [];
    return text;
  };
  let any = false;
  for await (const page of pages) {
    any = true;
    for (const row of page) if (lines.push(lineOf(row)) >= SAMPLE_ROWS) yield flush();
  }
  if (any) yield flush();
}
