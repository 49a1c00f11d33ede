// This file estimates how long a study will take. Nothing here enters the study's figures.
import { availableParallelism } from "node:os";
import type { RunOptions } from "../../cluster/client/options.js";
import { stoppedEarly } from "../../cluster/client/preflight.js";
import { run } from "../../cluster/client/run.js";
import type { Outline } from "../../src/problem/plan.js";
import { laterEvaluations } from "../../src/settings/expected-evaluations.js";
import { type PlainSettings, plainSettings } from "../../src/settings/resolve.js";
import { paperRunSettings, widthOn } from "./design.js";
import type { Cell, Pilot, StudyRecord } from "./format.js";

const PILOT_SECONDS = 1.5;
const START_UP_SECONDS = 0.3;
/**
 * A fitness counts as computing if it uses this share of one core. The share is low because on a busy machine even a
 * fitness that only computes gets less than a whole core.
 */
const COMPUTING_SHARE = 0.25;

/** Runs the problem on one worker for a moment, or until it has a first score. */
export async function runPilot(file: string, options: RunOptions): Promise<Pilot> {
  const enough = new AbortController();
  const stop = (): void => enough.abort();
  options.signal?.addEventListener("abort", stop);
  let began = { at: performance.now(), cpu: process.cpuUsage() };
  let pace = 0;
  const result = await run(file, {
    ...options,
    workers: 1,
    mode: "islands",
    signal: enough.signal,
    onStart() {
      began = { at: performance.now(), cpu: process.cpuUsage() };
    },
    onProgress({ seconds, evaluations, best }) {
      if (seconds < PILOT_SECONDS || best === null || enough.signal.aborted) return;
      pace = seconds / Math.max(1, evaluations);
      stop();
    },
  }).finally(() => options.signal?.removeEventListener("abort", stop));
  if (options.signal?.aborted) throw stoppedEarly();
  const { user, system } = process.cpuUsage(began.cpu);
  const computes = !options.server && (user + system) / 1000 > COMPUTING_SHARE * (performance.now() - began.at);
  const seconds = result.stop === "stopped" ? pace * expectedEvaluations(result.settings) : result.cost.seconds;
  return { serialSeconds: Number.isFinite(seconds) ? seconds : null, cores: computes ? availableParallelism() : null };
}

/** Estimates the seconds that these cells take, or gives null where no limit tells how long a run is. */
export function estimateSeconds(record: StudyRecord, cells: readonly Cell[], outline?: Outline): number | null {
  const { design, pilot, runs } = record;
  const known = new Map<string, number>();
  const key = ({ mode, pause, workers }: Cell): string => [mode, pause, workers].join();
  for (const done of runs) known.set(key(done), done.seconds);
  const guess = ({ mode, pause, workers }: Cell): number => {
    const base = outline?.settings ?? plainSettings(paperRunSettings(design, mode, workers));
    const settings = { ...base, ...widthOn(design, workers, base.islands) };
    const serial = pause === null ? (pilot?.serialSeconds ?? Number.NaN) : pause * expectedEvaluations(settings);
    const tasks = mode === "islands" ? settings.islands : Math.max(1, settings.parallel ?? laterEvaluations(settings));
    return (serial * Math.ceil(tasks / Math.min(workers, pilot?.cores ?? workers))) / tasks;
  };
  let total = 0;
  for (const cell of cells) {
    const seconds = known.get(key(cell)) ?? guess(cell);
    known.set(key(cell), seconds);
    total += seconds + START_UP_SECONDS;
  }
  return Number.isFinite(total) ? total : null;
}

function expectedEvaluations(settings: PlainSettings): number {
  const { generations, maxEvaluations, population } = settings;
  const endless = Number.POSITIVE_INFINITY;
  return Math.min(maxEvaluations ?? endless, population + laterEvaluations(settings) * ((generations ?? endless) - 1));
}
