import type { Axis, Block, Card, Layer, Page } from "../page.js";
import { formatNumber, plural } from "../text.js";
import { verdictsOf } from "./advice.js";
import { amdahl } from "./amdahl.js";
import type { Series, SpeedupReport } from "./format.js";
import { pointTable, titleOf } from "./table.js";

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
    ...series.flatMap((curve) => verdictBlocks(curve, series.length > 1)),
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

function verdictBlocks(curve: Series, titled: boolean): Block[] {
  const [text, ...more] = verdictsOf(curve);
  if (!text) return [];
  const verdict: Block = { kind: "verdict", label: titled ? titleOf(curve) : undefined, text, detail: more.join(" ") };
  return curve.doubt ? [verdict, { kind: "notice", tone: "warn", text: curve.doubt }] : [verdict];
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
  const reached = curves[0].points.flatMap(({ workers, toScore }) =>
    toScore?.speedup ? { workers, gain: toScore.speedup } : [],
  );
  const toScore = (reached.length > 1 ? (["lines", "points"] as const) : []).map(
    (kind): Layer => ({
      ...{ kind, label: "to the score of one worker", colour: 1, pattern: 2 },
      ...{ x: reached.map(({ workers }) => workers), y: reached.map(({ gain }) => gain) },
    }),
  );
  return [
    {
      kind: "figure",
      title: `Time: ${mode}`,
      x,
      y: { label: "seconds", log: curves.length > 1 },
      layers: layersOf("seconds"),
    },
    {
      kind: "figure",
      title: `Speedup: ${mode}`,
      x,
      y: { label: "speedup" },
      layers: [ideal, ...layersOf("speedup"), ...toScore],
    },
  ];
}

function amdahlFigure(curve: Series, x: Axis): Card[] {
  const { fit, points, mode, pause, paperF } = curve;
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
  const note = `Serial fraction f = ${formatNumber(fit.f, 3)}${interval}${paper}.`;
  const title = `Amdahl's law: ${mode}${pause === null ? "" : `, ${nameOf(curve)}`}`;
  return [{ kind: "figure", title, note, x, y: { label: "speedup", log: true }, layers }];
}

function measurements(series: Series[]): Card {
  const table = pointTable(series.flatMap(({ points }) => points));
  const titles = series.flatMap((curve) => curve.points.map(() => titleOf(curve)));
  const [head, rows] = [["mode", ...table.head], table.rows.map((row, i) => [titles[i], ...row])];
  const note = "The ceiling here is the most that whole evaluations of equal length allow on these workers.";
  return { kind: "table", title: "Measurements", note, wide: true, head, rows, right: [...head.keys()].slice(1) };
}
