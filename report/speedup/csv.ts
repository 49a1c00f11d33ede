import { csvLine, type Field } from "../../cluster/data/csv.js";
import type { SpeedupReport } from "./format.js";

/** The CSV of every release begins with these. */
export const FIRST_COLUMNS =
  "problem,mode,pause,workers,repeats,seconds,deviation,speedup,efficiency,ceiling," +
  "f,f_standard_error,f_low,f_high,max_speedup,paper_f";
const LATER_COLUMNS = "parallel,reached_score,seconds_to_score,speedup_to_score";

/** Writes a row for each mode, pause and count of workers. */
export function toCsv({ design, series }: SpeedupReport): string {
  const rows = series.flatMap(({ mode, pause, points, fit, paperF }) =>
    points.map(({ workers, repeats, seconds, deviation, speedup, efficiency, ceiling, parallel, toScore }): Field[] => [
      ...[design.problem, mode, pause, workers, repeats, seconds, deviation, speedup, efficiency, ceiling],
      ...[fit?.f, fit?.standardError, fit?.interval?.[0], fit?.interval?.[1], fit?.maxSpeedup, paperF],
      ...[parallel, toScore?.reached, toScore?.seconds, toScore?.speedup],
    ]),
  );
  return `${FIRST_COLUMNS},${LATER_COLUMNS}\n${rows.map(csvLine).join("")}`;
}
