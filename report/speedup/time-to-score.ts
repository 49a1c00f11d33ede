import type { RunOptions } from "../../cluster/client/options.js";
import { run } from "../../cluster/client/run.js";
import { RunError } from "../../src/errors.js";
import { orient } from "../../src/population/population.js";
import type { Result } from "../../src/result/result.js";
import type { Measurement } from "./format.js";

/** A score counts as reached when it is within this share of it, since two searches differ in a minimum's last digits. */
const TOLERANCE = 1e-6;

export interface TimedRun {
  result: Result;
  /** The run's progress showed each of these best scores first at this time. */
  bests: { seconds: number; best: number }[];
}

export async function timedRun(file: string, options: RunOptions): Promise<TimedRun> {
  const bests: TimedRun["bests"] = [];
  const result = await run(file, {
    ...options,
    onProgress({ seconds, best }) {
      if (best !== null && best !== bests.at(-1)?.best) bests.push({ seconds, best });
    },
  });
  if (result.stop === "stopped") throw new RunError("a run was stopped from outside");
  if (result.best.feasible !== false) bests.push({ seconds: result.cost.seconds, best: result.best.fitness });
  return { result, bests };
}

/**
 * Finds when a run first had the score of `serial`, the same seed's run on one worker. A wider search needs more
 * evaluations for that, and may run out of them. It is then run again with no limit but the time that `serial` took.
 */
export async function timeToScore(
  file: string,
  options: RunOptions,
  timed: TimedRun,
  serial: Measurement | undefined,
): Promise<Pick<Measurement, "score" | "secondsToScore">> {
  const { best, goal, settings } = timed.result;
  const own = best.feasible !== false && Number.isFinite(best.fitness) ? { score: best.fitness } : {};
  const score = (serial ?? own).score;
  if (score === undefined) return own;
  const least = orient(goal, score) - TOLERANCE * Math.abs(score);
  const timeIn = ({ bests }: TimedRun): number | undefined =>
    bests.find(({ best }) => orient(goal, best) >= least)?.seconds;
  const seconds = timeIn(timed);
  if (seconds !== undefined || !serial || (settings.parallel ?? undefined) === serial.parallel)
    return { ...own, secondsToScore: seconds ?? null };
  const limits = {
    generations: null,
    maxEvaluations: null,
    stall: null,
    target: orient(goal, least),
    timeLimit: serial.seconds,
  };
  return { ...own, secondsToScore: timeIn(await timedRun(file, { ...options, ...limits })) ?? null };
}
