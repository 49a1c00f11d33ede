import { geneNames } from "../../../src/genome/genome.js";
import type { HistoryRow } from "../../../src/result/history.js";
import type { Card } from "../../page.js";
import { formatNumber } from "../../text.js";
import { inline, table } from "../tables.js";
import type { RunView } from "../view.js";
import { scoreName, sentences, shortened } from "./points.js";
import { SHORT_GENOME } from "./profile.js";

const MOST_FIELDS = 40;
const MOST_OUTPUTS = 20;
const LONGEST_CELL = 120;

type Column = [name: string, valueIn: (row: HistoryRow, place: number) => unknown];

/** Lists the best distinct genomes, with their outputs. */
export function bestCards(view: RunView): Card[] {
  const { best } = view.history.digest;
  if (best.length < 2) return [];
  const [objective] = Object.keys(view.status.objectives ?? {});
  const outputs = new Set(best.flatMap((row) => Object.keys(row.outputs ?? {})).filter((name) => name !== objective));
  const columns: Column[] = [
    ["rank", (_, place) => place + 1],
    ["id", ({ id }) => id],
    [scoreName(view), ({ fitness }) => formatNumber(fitness as number, 10)],
  ];
  if (best.some(({ feasible }) => !feasible)) columns.push(["feasible", ({ feasible }) => (feasible ? "yes" : "NO")]);
  for (const name of [...outputs].slice(0, MOST_OUTPUTS)) columns.push([name, (row) => ownValue(row.outputs, name)]);
  columns.push(...geneCells(view));
  if (best.some(({ seconds }) => seconds >= 0.01)) columns.push(["seconds", ({ seconds }) => formatNumber(seconds, 3)]);
  if (new Set(best.flatMap(({ node }) => node ?? [])).size > 1) columns.push(["node", ({ node }) => node]);
  const rows = best.map((row, place) => columns.map(([, valueIn]) => cellOf(valueIn(row, place))));
  const right = [...columns.keys()].filter((i) => rows.every((cells) => !Number.isNaN(Number(cells[i]))));
  const head = columns.map(([name]) => shortened(name));
  const note = sentences(
    "Each genome is listed once. Click a column's name to sort by it.",
    outputs.size > MOST_OUTPUTS && `${outputs.size - MOST_OUTPUTS} more outputs are left out.`,
    `atoll history ${view.record.name} --csv has every evaluation.`,
  );
  return [{ ...table("Best evaluations", rows, { head, right, wide: true, sortable: true }), note }];
}

function geneCells({ status: { genome } }: RunView): Column[] {
  if (genome.type === "mixed" && genome.length <= MOST_FIELDS)
    return Object.keys(genome.fields).map((name) => [name, ({ genes }) => ownValue(genes, name)]);
  if (genome.type === "binary" && !(genome.names && genome.length <= SHORT_GENOME))
    return [
      [
        "genes",
        ({ genes }) =>
          `${genes
            .slice(0, LONGEST_CELL + 1)
            .join("")
            .replace(/.{8}(?=.)/g, "$& ")}`,
      ],
    ];
  if (genome.type === "permutation" || genome.type === "mixed" || genome.length > SHORT_GENOME)
    return [["genes", ({ genes }) => genes]];
  const names = geneNames({ length: genome.length, names: genome.names && [...genome.names] });
  return names.map((name, gene) => [name, ({ genes }) => genes[gene]]);
}

function ownValue(record: object | null, name: string): unknown {
  return record && Object.hasOwn(record, name) ? Reflect.get(record, name) : undefined;
}

function cellOf(value: unknown): string {
  const text = value === undefined || value === null ? "" : inline(value);
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text;
}
