import { InputError, messageOf, RunError } from "../../src/errors.js";
import type { Outline } from "../../src/problem/plan.js";
import type { Result } from "../../src/result/result.js";
import { analyse } from "./analysis.js";
import { cellsLeft, designStudy, inspect, runOptionsFor } from "./design.js";
import { estimateSeconds, runPilot } from "./estimate.js";
import type { Cell, Design, Measurement, SpeedupReport, StudyRecord } from "./format.js";
import type { StudyOptions } from "./options.js";
import { withPaperProblem } from "./paper.js";
import { describePlace } from "./place.js";
import { fewestRounds } from "./rounds.js";
import { filesOf, loadStudy, type StudyFiles, saveStudy } from "./saved.js";
import { timedRun, timeToScore } from "./time-to-score.js";

export interface StudyStatus {
  report: SpeedupReport;
  files: StudyFiles;
  runsLeft: number;
  /** The time left is an estimate, or null where no limit tells how long a run is. */
  secondsLeft: number | null;
}

export interface StudyWatcher {
  onPilot?(): void;
  /** This is called before the first run. */
  onPlan?(status: StudyStatus): void;
  /** This is called each time that a run has been saved. */
  onRun?(run: Measurement, status: StudyStatus): void;
}

/** Measures the cells that are not saved yet, one at a time. When `signal` aborts, it gives what is done. */
export async function runStudy(options: StudyOptions, watcher: StudyWatcher = {}): Promise<StudyStatus> {
  const files = filesOf(options);
  const { design, outline } = await designStudy(options);
  const saved = loadStudy(files, design, options.fresh);
  const record: StudyRecord = saved ?? { format: 1, kind: "speedup", design, pilot: null, runs: [] };
  const cells = cellsLeft(design, record.runs);
  if (options.file !== undefined && !saved) {
    watcher.onPilot?.();
    record.pilot = await runPilot(options.file, runOptionsFor(design, cells[0], options, outline));
  }
  const save = (): StudyStatus => {
    const report = analyse(record);
    const left = cellsLeft(design, record.runs);
    saveStudy(files, report);
    return { report, files, runsLeft: left.length, secondsLeft: estimateSeconds(record, left, outline) };
  };
  let status: StudyStatus;
  try {
    status = save();
  } catch (error) {
    throw error instanceof RunError ? new InputError(`${error.message}: give another --out`) : error;
  }
  watcher.onPlan?.(status);

  const measureAll = async (file: string): Promise<void> => {
    for (const cell of cells) {
      const measurement = await measure(file, record, cell, options, outline);
      if (!measurement) return;
      record.runs.push(measurement);
      status = save();
      watcher.onRun?.(measurement, status);
    }
  };
  await (options.file === undefined ? withPaperProblem(measureAll) : measureAll(options.file));
  return status;
}

/** Measures one cell. It gives undefined for a run that was cut short, whose time means nothing. */
async function measure(
  file: string,
  { design, runs }: StudyRecord,
  cell: Cell,
  options: StudyOptions,
  outline?: Outline,
) {
  try {
    const runOptions = runOptionsFor(design, cell, options, outline);
    const timed = await timedRun(file, runOptions);
    const measured = measurementOf(cell, timed.result);
    const isSerial = ({ mode, workers, repeat }: Cell): boolean =>
      mode === cell.mode && workers === 1 && repeat === cell.repeat;
    const scores =
      outline && (await timeToScore(file, runOptions, timed, isSerial(cell) ? undefined : runs.find(isSerial)));
    if (options.signal?.aborted) return undefined;
    await refuseChange(design, cell, options);
    return { ...measured, ...scores };
  } catch (error) {
    if (options.signal?.aborted) return undefined;
    if (!(error instanceof RunError || error instanceof InputError)) throw error;
    throw new RunError(`${messageOf(error)}\nThe runs before this one are saved.`, { cause: error });
  }
}

/** Throws if nodes have left or the problem was edited. A run would carry on through both, and spoil the comparison. */
async function refuseChange(design: Design, { workers }: Cell, options: StudyOptions): Promise<void> {
  if (options.server) {
    const { name, capacity } = await describePlace({ ...options, minNodes: undefined });
    if (capacity < workers) throw new RunError(`a run needed ${workers} workers, but ${name} is down to ${capacity}`);
  }
  if (options.file !== undefined && (await inspect(options.file, design.settings, options)).digest !== design.digest) {
    throw new RunError("the problem's code or data changed during the study");
  }
}

function measurementOf(cell: Cell, result: Result): Measurement {
  const { seconds, calls, use, workers } = result.cost;
  const scoring = use?.fitness ?? workers.reduce((sum, { busySeconds }) => sum + busySeconds, 0);
  return {
    ...cell,
    seconds,
    evaluations: result.evaluations,
    callSeconds: scoring / Math.max(1, calls),
    rounds: fewestRounds(result, cell.mode, cell.workers),
    roundsUnlimited: fewestRounds(result, cell.mode, Number.POSITIVE_INFINITY),
    ...(result.settings.parallel && { parallel: result.settings.parallel }),
  };
}
