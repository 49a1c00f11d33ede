import type { Activity, Span, Worker } from "../../history/activity.js";
import { extentOf } from "../../history/genes.js";
import type { Card, Timeline } from "../../page.js";
import { formatDuration, formatNumber, plural } from "../../text.js";
import type { RunView } from "../view.js";
import { sentences, shortened } from "./points.js";

const MOST_LANES = 32;
/** A time when no worker was busy is left out if it is longer than this share of the rest, and than a second. */
const LONG_GAP = 0.25;
const UNITS: [name: string, ms: number][] = [
  ["hours", 3_600_000],
  ["minutes", 60_000],
  ["seconds", 1000],
];
const OUTCOMES: [Span["outcome"], Omit<Timeline["series"][number], "bars">][] = [
  ["scored", { label: "evaluation", colour: 0 }],
  ["improved", { label: "a new best", colour: 4 }],
  ["failed", { label: "failed", colour: "bad" }],
];

type Lane = { name: string; workers: Worker[] };
type Bar = Timeline["series"][number]["bars"][number];

/** Shows when each worker was evaluating. */
export function timelineCards({ history: { digest } }: RunView): Card[] {
  const { activity } = digest;
  const { workers, spans, binMs } = activity;
  if (workers.length < 2) return [];
  const lanes = lanesOf(activity);
  const { gaps, length, shifted } = withoutGaps(activity);
  const [unit, unitMs] = UNITS.find(([, ms]) => length >= 3 * ms) ?? UNITS[2];
  const at = (ms: number): number => Number((shifted(ms) / unitMs).toPrecision(6));
  const spanBar = ({ worker, from, to, id, outcome }: Span): Bar => [
    lanes.findIndex((lane) => lane.workers[0] === worker),
    ...([at(from), at(to)] as const),
    outcome === "failed" ? 0.5 : 1,
    `id ${id}: ${formatNumber((to - from) / 1000, 3)} s`,
  ];
  const binBars = (lane: Lane, index: number): Bar[] =>
    [...activity.bins].flatMap((bin): Bar[] => {
      const busy = lane.workers.reduce((sum, worker) => sum + (worker.busy.get(bin) ?? 0), 0);
      const share = Number(Math.min(1, busy / (binMs * lane.workers.length)).toFixed(2));
      return share > 0
        ? [[index, at(bin * binMs), at((bin + 0.9999) * binMs), share, `${Math.round(100 * share)}% busy`]]
        : [];
    });
  const single = spans && lanes.length === workers.length;
  const series = single
    ? OUTCOMES.map(([kind, style]) => ({
        ...style,
        bars: spans.filter(({ outcome }) => outcome === kind).map(spanBar),
      }))
    : [{ label: "share of the time spent evaluating", colour: 0, bars: lanes.flatMap(binBars) }];
  const drawn = series.filter(({ bars }) => bars.length > 0);
  if (drawn.length === 0) return [];
  const left = gaps.reduce((sum, { from, to }) => sum + to - from, 0);
  const note = sentences(
    single ? "Each bar is one evaluation." : `Each bar sums up ${formatNumber(binMs / 1000, 3)} s.`,
    gaps.length > 0 &&
      `${formatDuration(left / 1000)} in which nothing ran is left out, at the dashed ${gaps.length > 1 ? "lines" : "line"}.`,
    activity.nodes.size > 1 && "Times are by each node's own clock.",
  );
  const cuts = gaps.map(({ to }) => at(to));
  return [
    {
      kind: "timeline",
      title: "Workers",
      note,
      wide: true,
      label: unit,
      lanes: lanes.map(({ name }) => name),
      series: drawn,
      cuts,
    },
  ];
}

/** Gives each worker a lane if they are few, or else each node, or else all one. */
function lanesOf({ nodes, workers }: Activity): Lane[] {
  const sorted = workers.toSorted(
    (a, b) => a.node.localeCompare(b.node, "en", { numeric: true }) || a.worker - b.worker,
  );
  const nameOf = ({ node, worker }: Worker): string => `${nodes.size > 1 ? shortened(node) : "worker"} ${worker}`;
  if (workers.length <= MOST_LANES) return sorted.map((worker) => ({ name: nameOf(worker), workers: [worker] }));
  if (nodes.size > MOST_LANES) return [{ name: plural(workers.length, "worker"), workers }];
  return [...new Set(sorted.map(({ node }) => node))].map((node) => {
    const own = sorted.filter((worker) => worker.node === node);
    return { name: `${shortened(node)} (${own.length})`, workers: own };
  });
}

/** Finds the long times in which nothing ran, such as a pause, and gives a clock that starts at 0 and skips them. */
function withoutGaps({ bins, binMs, spans }: Activity) {
  const starts = [...bins].sort((a, b) => a - b).map((bin) => bin * binMs);
  const least = Math.max(1000, LONG_GAP * starts.length * binMs);
  const gaps = starts
    .slice(1)
    .map((to, i) => ({ from: starts[i] + binMs, to }))
    .filter(({ from, to }) => to - from > least);
  const start = spans ? extentOf(spans.map(({ from }) => from))[0] : starts[0];
  const shifted = (ms: number): number =>
    gaps.reduce((left, { from, to }) => left - (to <= ms ? to - from : 0), ms - start);
  return { gaps, shifted, length: shifted(starts[starts.length - 1]) };
}
