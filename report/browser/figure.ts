import * as Plot from "@observablehq/plot";
import type { Figure } from "../page.js";
import { CHARACTER_WIDTH, nameScale, numberScale, tickText } from "./axes.js";
import { type Datum, dataOf, marksOf } from "./marks.js";
import { type Key, plot } from "./style.js";

const MARGIN = { top: 28, right: 20, bottom: 28 };

export function figureKeys({ layers }: Figure): Key[] {
  const labels = new Set(layers.flatMap(({ label }) => label ?? []));
  return [...labels].map((label) => ({ label, layers: layers.filter((layer) => layer.label === label) }));
}

export function drawFigure({ x, y, layers }: Figure, width: number): SVGSVGElement {
  const xs = layers.flatMap((layer) => layer.x ?? []);
  const ys = layers
    .flatMap(({ kind, y = [], upper = [] }) => [...y, ...upper, ...(kind === "bars" ? [0] : [])])
    .filter((value) => value !== null);
  const named = typeof xs[0] === "string";
  const isMap = !named && layers.some(({ kind }) => kind === "path");
  const height = width < 480 ? 260 : isMap ? Math.min(480, 0.7 * width) : 310;
  const yScale = numberScale(y, ys, 6);
  const marginLeft = 16 + CHARACTER_WIDTH * widestTick(yScale, ys);
  const inner = { width: width - marginLeft - MARGIN.right, height: height - MARGIN.top - MARGIN.bottom };
  const names = named ? nameScale([...new Set(xs as string[])], inner.width) : undefined;
  const xScale = names?.scale ?? { ...numberScale(x, xs as number[], Math.max(3, Math.floor(width / 100))), inset: 6 };
  if (isMap && xs.length > 0 && ys.length > 0) [xScale.domain, yScale.domain] = oneScale(xs as number[], ys, inner);
  const below = (names?.height ?? 0) + (x.label ? 16 : 0);
  const pointed = layers.filter(({ kind }) => !["rules", "ticks", "band"].includes(kind)).flatMap(dataOf);
  const tip = ({ label, x: at, y: value }: Datum): string =>
    [label, `${x.label ?? "x"}: ${typeof at === "number" ? tickText(at) : at}`, tickText(value ?? 0)]
      .filter(Boolean)
      .join("\n");
  return plot({
    width,
    height: height + below,
    marginTop: MARGIN.top,
    marginRight: MARGIN.right,
    marginBottom: MARGIN.bottom + below,
    marginLeft,
    x: { ...xScale, label: x.label ?? null, labelAnchor: "center", tickSize: 0, tickPadding: 8, labelArrow: "none" },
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
