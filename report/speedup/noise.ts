import { LEAST_GAIN, soonestOf, worthHaving } from "./advice.js";
import { studentQuantile } from "./amdahl.js";
import type { Measurement, Point } from "./format.js";

const CONFIDENCE = 0.9;
/** In a run that is shorter than this, the machine's other work and the first messages weigh as much as the workers. */
const SHORTEST_RUN_SECONDS = 0.5;

type RunsOn = (workers: number) => Measurement[];

/** Says why the verdicts may be chance: they would change if one speedup lay elsewhere in its confidence interval. */
export function doubtOf(points: readonly Point[], on: RunsOn): string | null {
  if (points.length < 2) return null;
  if (points[0].seconds < SHORTEST_RUN_SECONDS)
    return `Noise may decide this: a run on one worker takes only ${points[0].seconds.toFixed(2)} s. Give it more generations or evaluations.`;
  if (points.every(({ workers, repeats }) => workers === 1 || repeats < 2))
    return "One repeat cannot tell how much of this is noise. Give --repeats 3 or more.";
  const verdict = (some: readonly Point[]): number | undefined => worthHaving(some, null)?.workers;
  for (const [i, point] of points.entries()) {
    const range = rangeOf(ratiosOf(on(1), on(point.workers), "seconds"), point.speedup);
    const other = range
      ?.map((speedup) => verdict(points.with(i, { ...point, speedup, efficiency: speedup / point.workers })))
      .find((workers) => workers !== verdict(points));
    if (!range || other === undefined) continue;
    return (
      `Noise decides this: the speedup on ${point.workers} workers may be anywhere from ${range[0].toFixed(1)} to ${range[1].toFixed(1)}, ` +
      `so the count worth having may as well be ${other}. Give more --repeats, or use a quieter machine.`
    );
  }
  return scoreDoubt(soonestOf(points), on);
}

/** How soon a search reaches a score depends on its seed far more than on the machine. */
function scoreDoubt({ workers }: Point, on: RunsOn): string | null {
  const gains = ratiosOf(on(1), on(workers), "secondsToScore");
  if (workers === 1 || gains.every((gain) => gain >= LEAST_GAIN)) return null;
  const [low, high] = [Math.min(...gains), Math.max(...gains)].map((gain) => gain.toFixed(1));
  return `Chance decides the time to the score: from seed to seed, ${workers} workers are ${low} to ${high} times as fast. Give more --repeats.`;
}

/** Seeds differ in how much work they make, so each run is compared with that of its own seed. */
function ratiosOf(serial: Measurement[], runs: Measurement[], field: "seconds" | "secondsToScore"): number[] {
  return runs.flatMap((run) => {
    const [alone, own] = [serial.find(({ repeat }) => repeat === run.repeat)?.[field], run[field]];
    return alone && own !== undefined ? alone / (own ?? Number.POSITIVE_INFINITY) : [];
  });
}

/** Gives Student's interval around a speedup, on a log scale. */
function rangeOf(ratios: number[], speedup: number): [low: number, high: number] | undefined {
  const { length } = ratios;
  if (length < 2) return undefined;
  const logs = ratios.map(Math.log);
  const middle = logs.reduce((sum, log) => sum + log) / length;
  const variance = logs.reduce((sum, log) => sum + (log - middle) ** 2, 0) / (length - 1);
  const factor = Math.exp(studentQuantile(CONFIDENCE, length - 1) * Math.sqrt(variance / length));
  return [speedup / factor, speedup * factor];
}
