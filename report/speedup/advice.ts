import { formatDuration } from "../text.js";
import type { Point, Series, StudyRecord } from "./format.js";
import { mean } from "./mean.js";

/** More workers are worth having while they are at least half used, and a tenth faster than fewer. */
const LEAST_EFFICIENCY = 0.5;
export const LEAST_GAIN = 1.1;
/** Workers are taken to be short of cores when a call of the fitness is this much slower than on one worker. */
const CROWDED = 1.3;
/** Calls that are shorter than this are too hard to time. */
const SHORTEST_CALL_SECONDS = 1e-3;

/** Advises how many workers are worth having, among the counts that were measured. `points` ascend from one worker. */
export function worthHaving(points: readonly Point[], ceiling: number | null): Series["worthHaving"] {
  if (points.length < 2) return null;
  const best = points.reduce((kept, point) =>
    point.efficiency >= LEAST_EFFICIENCY && point.speedup >= LEAST_GAIN * kept.speedup ? point : kept,
  );
  const { workers } = best;
  const next = points.find((point) => point.workers > workers);
  const figures = ({ speedup, efficiency }: Point): string =>
    `a speedup of ${speedup.toFixed(1)} at ${Math.round(100 * efficiency)}% efficiency`;
  if (next) {
    const verdict =
      workers === 1 ? "One worker is enough" : `${workers} workers are worth having, for ${figures(best)}`;
    return { workers, sentence: `${verdict}: ${next.workers} give only ${figures(next)}.` };
  }
  const spent = ceiling !== null && ceiling < LEAST_GAIN * (best.ceiling ?? 0);
  const beyond = spent ? "more would have little to do" : "more may be too";
  return { workers, sentence: `All ${workers} workers are worth having, for ${figures(best)}, and ${beyond}.` };
}

/** Gives the fewest workers that reach the score of one worker about as soon as any count does. */
export function soonestOf(points: readonly Point[]): Point {
  const gain = ({ toScore }: Point): number => toScore?.speedup ?? 0;
  return points.reduce((kept, point) => (gain(point) >= LEAST_GAIN * gain(kept) ? point : kept));
}

export function scoreVerdict(points: readonly Point[]): string | null {
  const alone = points[0].toScore?.seconds;
  if (!alone || !points.slice(1).some(({ toScore }) => toScore)) return null;
  const { workers, toScore } = soonestOf(points);
  const serial = `One worker reaches its best score in ${formatDuration(alone)}`;
  if (workers === 1 || !toScore?.seconds || !toScore.speedup)
    return `${serial}, and more workers do not reach it clearly sooner.`;
  return `${serial}, and ${workers} workers reach that score in ${formatDuration(toScore.seconds)}: ${toScore.speedup.toFixed(1)} times as fast.`;
}

/** Puts a series' verdicts in order. Where the searches differ, equal counts of evaluations are not equal work. */
export function verdictsOf({ points, worthHaving, scoreVerdict }: Series): string[] {
  const sentence = worthHaving?.sentence;
  const alike = points.every(({ parallel }) => parallel === points[0].parallel);
  const both =
    alike || !scoreVerdict
      ? [sentence, scoreVerdict]
      : [scoreVerdict, sentence && `By evaluations alone: ${sentence[0].toLowerCase()}${sentence.slice(1)}`];
  return both.flatMap((text) => text ?? []);
}

export function warningsOf({ design, pilot, runs }: StudyRecord): string[] {
  const most = Math.max(...design.workers);
  if (pilot?.cores && most > pilot.cores) {
    return [
      `The fitness computes, and the study has up to ${most} workers on ${pilot.cores} core${pilot.cores > 1 ? "s" : ""}: ` +
        "times beyond that show this machine's limit, and f comes out too high.",
    ];
  }
  if (design.problem === null) return [];
  // The pilot run cannot see the cores of a node, nor those that an outside program uses. Slower calls reveal a
  // shortage.
  const on = (count: number) => runs.filter(({ workers }) => workers === count);
  const alone = mean(on(1), "callSeconds");
  const slowing = (count: number): number => mean(on(count), "callSeconds") / alone;
  const crowded = design.workers.find((count) => alone >= SHORTEST_CALL_SECONDS && slowing(count) >= CROWDED);
  if (crowded === undefined) return [];
  return [
    `A call of the fitness took ${slowing(crowded).toFixed(1)} times as long on ${crowded} workers as on one: ` +
      "there may be more workers than free cores, or slower nodes, and then f comes out too high.",
  ];
}
