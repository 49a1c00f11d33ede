import type { SpeedupReport } from "./format.js";

export const CSV_HEADER =
  "problem,mode,pause,workers,repeats,seconds,deviation,speedup,efficiency,ceiling," +
  "f,f_standard_error,f_low,f_high,max_speedup,paper_f";

type Field = string | number | null | undefined;

/** A row for each mode, pause and count of workers. */
export function toCsv({ design, series }: SpeedupReport): string {
  const rows = series.flatMap(({ mode, pause, points, fit, paperF }) =>
    points.map(({ workers, repeats, seconds, deviation, speedup, efficiency, ceiling }): Field[] => [
      ...[design.problem, mode, pause, workers, repeats, seconds, deviation, speedup, efficiency, ceiling],
      ...[fit?.f, fit?.standardError, fit?.interval?.[0], fit?.interval?.[1], fit?.maxSpeedup, paperF],
    ]),
  );
  return `${[CSV_HEADER, ...rows.map((row) => row.map(spell).join(","))].join("\n")}\n`;
}

function spell(field: Field): string {
  if (typeof field !== "string") return String(field ?? "");
  // A spreadsheet would run such text as a formula, quoted or not.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(field) ? `'${field}` : field;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
