import type { Axis, Block, Card, Layer, Page } from "../page.js";
import { formatCount, formatNumber, plural } from "../text.js";
import { amdahl } from "./amdahl.js";
import type { Series, SpeedupReport } from "./format.js";

const CURVE_POINTS = 60;

const nameOf = ({ mode, pause }: Series): string => (pause === null ? mode : `pause ${pause} s`);

/** Builds a page with the paper's figures 8 to 11 for each mode. */
export function speedupPage({ design, series, runs, warnings, complete }: SpeedupReport): Page {
  const x: Axis = { label: "workers", ticks: design.workers.length <= 10 ? design.workers : undefined };
  const detail = [design.problem ?? "the paper's blocking fitness", plural(design.repeats, "repeat"), design.place];
  const unfinished = `The study has ${plural(runs.length, "run")} so far. The same command, without --fresh, continues it.`;
  const notices = [...(complete ? [] : [unfinished]), ...warnings];
  const blocks: Block[] = [
    { kind: "heading", text: "Speedup", detail: detail.join(" · ") },
    ...notices.map((text): Block => ({ kind: "notice", tone: "warn", text })),
    ...design.modes.flatMap((mode) => {
      const curves = series.filter((curve) => curve.mode === mode);
      return curves.length > 0 ? measuredFigures(curves, x) : [];
    }),
    ...series.flatMap((curve) => amdahlFigure(curve, x)),
    ...(series.length > 0 ? [measurements(series)] : []),
  ];
  return { title: "Speedup · atoll report", kind: "report", blocks };
}

function measuredFigures(curves: Series[], x: Axis): Card[] {
  const layersOf = (field: "seconds" | "speedup"): Layer[] =>
    curves.flatMap((curve, i) =>
      (["lines", "points"] as const).map((kind) => ({
        ...{ kind, label: nameOf(curve), colour: i, pattern: i },
        x: curve.points.map(({ workers }) => workers),
        y: curve.points.map((point) => point[field]),
      })),
    );
  const ends = [1, Math.max(...curves.flatMap(({ points }) => points.map(({ workers }) => workers)))];
  const ideal: Layer = { kind: "lines", label: "ideal", colour: "ink", pattern: 1, x: ends, y: ends };
  const { mode } = curves[0];
  return [
    {
      kind: "figure",
      title: `Time: ${mode}`,
      x,
      y: { label: "seconds", log: curves.length > 1 },
      layers: layersOf("seconds"),
    },
    { kind: "figure", title: `Speedup: ${mode}`, x, y: { label: "speedup" }, layers: [ideal, ...layersOf("speedup")] },
  ];
}

function amdahlFigure(curve: Series, x: Axis): Card[] {
  const { fit, points, mode, pause, paperF, worthHaving } = curve;
  if (!fit) return [];
  const workers = points.map((point) => point.workers);
  const along = Array.from({ length: CURVE_POINTS + 1 }, (_, i) => Math.max(...workers) ** (i / CURVE_POINTS));
  const layers: Layer[] = [
    { kind: "lines", label: "fitted", colour: 0, x: along, y: along.map((count) => amdahl(fit.f, count)) },
    { kind: "points", label: "measured", colour: 1, x: workers, y: points.map(({ speedup }) => speedup) },
  ];
  if (fit.maxSpeedup !== null && fit.f < 1) {
    layers.push({
      kind: "rules",
      label: `ceiling 1/f = ${fit.maxSpeedup.toFixed(1)}`,
      colour: "ink",
      y: [fit.maxSpeedup],
    });
  }
  const interval = fit.interval ? ` (95%: ${fit.interval.map((end) => formatNumber(end, 3)).join(" to ")})` : "";
  const paper = paperF === null ? "" : `; the paper has ${paperF}`;
  const note =
    `Serial fraction f = ${formatNumber(fit.f, 3)}${interval}${paper}. ${worthHaving?.sentence ?? ""}`.trim();
  const title = `Amdahl's law: ${mode}${pause === null ? "" : `, ${nameOf(curve)}`}`;
  return [{ kind: "figure", title, note, x, y: { label: "speedup", log: true }, layers }];
}

function measurements(series: Series[]): Card {
  const rows = series.flatMap(({ mode, pause, points }) =>
    points.map(({ workers, repeats, seconds, deviation, speedup, efficiency, ceiling }) => [
      ...[mode, pause === null ? "–" : `${pause} s`, formatCount(workers), formatCount(repeats), seconds.toFixed(3)],
      ...[
        deviation?.toFixed(3) ?? "–",
        speedup.toFixed(2),
        `${Math.round(100 * efficiency)}%`,
        ceiling?.toFixed(2) ?? "–",
      ],
    ]),
  );
  const head = ["mode", "pause", "workers", "runs", "seconds", "sd", "speedup", "efficiency", "ceiling"];
  const note = "The ceiling here is the most that whole evaluations of equal length allow on these workers.";
  return { kind: "table", title: "Measurements", note, wide: true, head, rows, right: [...head.keys()].slice(1) };
}
