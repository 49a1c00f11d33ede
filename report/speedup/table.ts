import { formatCount } from "../text.js";
import type { Cell, Point } from "./format.js";

type Column = [name: string, cellOf: (point: Point) => string | undefined];

const COLUMNS: Column[] = [
  ["workers", ({ workers }) => formatCount(workers)],
  ["parallel", ({ parallel }) => parallel?.toString()],
  ["runs", ({ repeats }) => formatCount(repeats)],
  ["seconds", ({ seconds }) => seconds.toFixed(3)],
  ["sd", ({ deviation }) => deviation?.toFixed(3)],
  ["speedup", ({ speedup }) => speedup.toFixed(2)],
  ["efficiency", ({ efficiency }) => `${Math.round(100 * efficiency)}%`],
  ["ceiling", ({ ceiling }) => ceiling?.toFixed(2)],
  ["to the score", toScoreCell],
];

function toScoreCell({ toScore }: Point): string | undefined {
  if (!toScore) return undefined;
  const { seconds, speedup, reached, repeats } = toScore;
  const count = `${reached} of ${repeats}`;
  if (seconds === null || speedup === null) return `reached in ${count}`;
  return `${seconds.toFixed(2)} s, ${speedup.toFixed(1)}×${reached < repeats ? `, ${count}` : ""}`;
}

/** Gives a head and a row for each point, for the terminal and the page. A column with nothing in it is left out. */
export function pointTable(points: readonly Point[]): { head: string[]; rows: string[][] } {
  const columns = COLUMNS.filter(([, cellOf]) => points.some(cellOf));
  return {
    head: columns.map(([name]) => name),
    rows: points.map((point) => columns.map(([, cellOf]) => cellOf(point) ?? "-")),
  };
}

export function titleOf({ mode, pause }: Pick<Cell, "mode" | "pause">): string {
  return pause === null ? mode : `${mode}, pause ${pause} s`;
}
