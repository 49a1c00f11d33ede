import * as Plot from "@observablehq/plot";
import type { Figure, Layer, Multiples } from "../page.js";
import { CHARACTER_WIDTH, extent, levelScale, nameScale, numberScale, tickText } from "./axes.js";
import { type Datum, dataOf, marksOf } from "./marks.js";
import { type Key, plot } from "./style.js";

const MARGIN = { top: 28, right: 20, bottom: 28 };
const PANEL = { leastWidth: 250, height: 200 };

export function figureKeys(layers: Layer[]): Key[] {
  const labels = new Set(layers.flatMap(({ label }) => label ?? []));
  return [...labels].map((label) => ({ label, layers: layers.filter((layer) => layer.label === label) }));
}

function heightsIn(layers: Layer[]): number[] {
  return layers
    .flatMap(({ kind, y = [], upper = [] }) => [...y, ...upper, ...(kind === "bars" ? [0] : [])])
    .filter((value) => value !== null);
}

/** Draws the panels in as few rows as they fit in, and as evenly as they divide. */
export function drawMultiples({ y, panels }: Multiples, width: number): SVGSVGElement[] {
  const rows = Math.ceil(panels.length / Math.max(1, Math.floor(width / PANEL.leastWidth)));
  const each = Math.floor(width / Math.ceil(panels.length / rows));
  const shared = heightsIn(panels.flatMap(({ layers }) => layers));
  return panels.map((panel) =>
    drawFigure({ kind: "figure", ...panel, y: { ...y, label: `${y.label} against ${panel.x.label}` } }, each, shared),
  );
}

/** With `shared` the figure is a small panel, whose y axis covers those values and has the only label. */
export function drawFigure({ x, y, layers }: Figure, width: number, shared?: number[]): SVGSVGElement {
  const xs = layers.flatMap((layer) => layer.x ?? []);
  const ys = shared ?? heightsIn(layers);
  const named = typeof xs[0] === "string";
  const isMap = !named && layers.some(({ kind }) => kind === "path");
  const height = shared ? PANEL.height : width < 480 ? 260 : isMap ? Math.min(480, 0.7 * width) : 310;
  const yScale = numberScale(y, ys, shared ? 4 : 6);
  if (shared) yScale.domain ??= extent(shared);
  const marginLeft = 16 + CHARACTER_WIDTH * widestTick(yScale, ys);
  const inner = { width: width - marginLeft - MARGIN.right, height: height - MARGIN.top - MARGIN.bottom };
  const names = named
    ? nameScale([...new Set(xs as string[])], inner.width)
    : x.levels && levelScale(x.levels, inner.width);
  const xScale = names?.scale ?? {
    ...numberScale(x, xs as number[], Math.max(shared ? 4 : 3, Math.floor(width / 100))),
    inset: 6,
  };
  if (isMap && xs.length > 0 && ys.length > 0) [xScale.domain, yScale.domain] = oneScale(xs as number[], ys, inner);
  const xLabel = shared ? undefined : x.label;
  const below = (names?.height ?? 0) + (xLabel ? 16 : 0);
  const pointed = layers
    .filter(({ kind }) => !["rules", "ticks", "band"].includes(kind))
    .filter(({ tips }) => tips?.length !== 0)
    .flatMap(dataOf);
  const tip = ({ label, x: at, y: value, tip: own }: Datum): string =>
    own ??
    [
      label,
      `${x.label ?? "x"}: ${typeof at === "number" ? (x.levels?.[Math.round(at)] ?? tickText(at)) : at}`,
      tickText(value ?? 0),
    ]
      .filter(Boolean)
      .join("\n");
  return plot({
    width,
    height: height + below,
    marginTop: MARGIN.top,
    marginRight: MARGIN.right,
    marginBottom: MARGIN.bottom + below,
    marginLeft,
    x: { ...xScale, label: xLabel ?? null, labelAnchor: "center", tickSize: 0, tickPadding: 8, labelArrow: "none" },
    y: { ...yScale, label: y.label ?? null, labelArrow: "none", grid: true, tickSize: 0, insetTop: 4, insetBottom: 12 },
    marks: [
      Plot.frame({ anchor: "bottom", strokeOpacity: 0.4 }),
      ...layers.map((layer) => marksOf(layer, named)),
      Plot.tip(pointed, Plot.pointer({ x: "x", y: "y", title: tip, fill: "var(--card)" })),
    ],
  });
}

/** Measures the widest tick label in characters, because Plot does not fit its margins to its ticks. */
function widestTick(scale: Plot.ScaleOptions, values: number[]): number {
  const trial = plot({
    y: { ...scale, label: null },
    marks: [
      Plot.ruleY(
        scale.domain ? [] : values.toSorted((a, b) => a - b).filter((_, i) => i === 0 || i === values.length - 1),
      ),
    ],
  });
  return Math.max(2, ...[...trial.querySelectorAll("text")].map(({ textContent }) => textContent?.length ?? 0));
}

/** Chooses domains that give a unit the same length on both axes. */
function oneScale(xs: number[], ys: number[], { width, height }: { width: number; height: number }): number[][] {
  const axes = [xs, ys].map((values, i) => {
    const sorted = values.toSorted((a, b) => a - b);
    const [low, high] = [sorted[0], sorted[sorted.length - 1]];
    return { middle: (low + high) / 2, span: high - low, pixels: i === 0 ? width - 12 : height - 16 };
  });
  const unit = Math.max(...axes.map(({ span, pixels }) => span / pixels)) || 1;
  return axes.map(({ middle, pixels }) => [middle - (unit * pixels) / 2, middle + (unit * pixels) / 2]);
}
