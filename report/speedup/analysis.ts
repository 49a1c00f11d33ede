import { scoreVerdict, warningsOf, worthHaving } from "./advice.js";
import { fitAmdahl } from "./amdahl.js";
import { cellsLeft } from "./design.js";
import type { Measurement, Point, Series, SpeedupReport, StudyMode, StudyRecord, ToScore } from "./format.js";
import { mean } from "./mean.js";
import { doubtOf } from "./noise.js";
import { paperF } from "./paper.js";

/** Works out the figures from the runs, however few are done. */
export function analyse(record: StudyRecord): SpeedupReport {
  const { design, runs } = record;
  const series = design.modes.flatMap((mode) => design.pauses.flatMap((pause) => seriesOf(record, mode, pause) ?? []));
  return { ...record, complete: cellsLeft(design, runs).length === 0, series, warnings: warningsOf(record) };
}

function seriesOf({ design, runs }: StudyRecord, mode: StudyMode, pause: number | null): Series | undefined {
  const on = (workers: number): Measurement[] =>
    runs.filter((run) => run.mode === mode && run.pause === pause && run.workers === workers);
  const serial = on(1);
  if (serial.length === 0) return undefined;
  const points = design.workers.map(on).flatMap((repeats) => (repeats.length > 0 ? pointOf(repeats, serial) : []));
  const islandsVary = design.problem === null && mode === "islands";
  const ceiling =
    islandsVary || design.settings.parallel === "auto"
      ? null
      : ratio(mean(serial, "rounds"), mean(serial, "roundsUnlimited"));
  return {
    mode,
    pause,
    points,
    fit: fitAmdahl(points),
    paperF: paperF(design, mode, pause),
    ceiling,
    worthHaving: worthHaving(points, ceiling),
    scoreVerdict: scoreVerdict(points),
    doubt: doubtOf(points, on),
  };
}

function pointOf(runs: Measurement[], serial: Measurement[]): Point {
  const { workers } = runs[0];
  // Seeds differ in how much work they make, so a study that is half done compares only like with like.
  const baseline = serial.filter(({ repeat }) => runs.some((run) => run.repeat === repeat));
  const seconds = mean(runs, "seconds");
  const squares = runs.reduce((sum, run) => sum + (run.seconds - seconds) ** 2, 0);
  const speedup = mean(baseline, "seconds") / seconds;
  const toScore = toScoreOf(runs, serial);
  return {
    workers,
    repeats: runs.length,
    seconds,
    deviation: runs.length > 1 ? Math.sqrt(squares / (runs.length - 1)) : null,
    speedup,
    efficiency: speedup / workers,
    ceiling: ratio(mean(baseline, "rounds"), mean(runs, "rounds")),
    ...(runs[0].parallel && { parallel: runs[0].parallel }),
    ...(toScore && { toScore }),
  };
}

/** Medians are used, because a run that never reaches the score has no time to put in a mean. */
function toScoreOf(runs: Measurement[], serial: Measurement[]): ToScore | undefined {
  const pairs = runs.flatMap(({ repeat, secondsToScore }) => {
    const alone = serial.find((run) => run.repeat === repeat)?.secondsToScore;
    return alone && secondsToScore !== undefined ? { alone, own: secondsToScore ?? Number.POSITIVE_INFINITY } : [];
  });
  if (pairs.length === 0) return undefined;
  const seconds = median(pairs.map(({ own }) => own));
  const known = seconds > 0 && Number.isFinite(seconds);
  return {
    reached: pairs.filter(({ own }) => Number.isFinite(own)).length,
    repeats: pairs.length,
    seconds: known ? seconds : null,
    speedup: known ? median(pairs.map(({ alone, own }) => alone / own)) : null,
  };
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function ratio(serialRounds: number, rounds: number): number | null {
  return rounds > 0 ? serialRounds / rounds : null;
}
