import { csvLine, type Field } from "../../cluster/data/csv.js";
import type { SpeedupReport } from "./format.js";

export const CSV_HEADER =
  "problem,mode,pause,workers,repeats,seconds,deviation,speedup,efficiency,ceiling," +
  "f,f_standard_error,f_low,f_high,max_speedup,paper_f";

/** Writes a row for each mode, pause and count of workers. */
export function toCsv({ design, series }: SpeedupReport): string {
  const rows = series.flatMap(({ mode, pause, points, fit, paperF }) =>
    points.map(({ workers, repeats, seconds, deviation, speedup, efficiency, ceiling }): Field[] => [
      ...[design.problem, mode, pause, workers, repeats, seconds, deviation, speedup, efficiency, ceiling],
      ...[fit?.f, fit?.standardError, fit?.interval?.[0], fit?.interval?.[1], fit?.maxSpeedup, paperF],
    ]),
  );
  return `${CSV_HEADER}\n${rows.map(csvLine).join("")}`;
}
