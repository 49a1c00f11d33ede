import * as Plot from "@observablehq/plot";
import type { Layer } from "../page.js";
import { colourOf, dashesOf, symbolOf } from "./style.js";

export interface Datum {
  x: number | string;
  y: number | null;
  upper?: number | null;
  line: number;
  label?: string;
  tip?: string;
}

export function dataOf({ x = [], y = [], upper, lengths, label, tips }: Layer): Datum[] {
  const lines = lengths?.flatMap((length, line) => new Array<number>(length).fill(line));
  return x.map((at, i) => ({
    x: at,
    y: y[i] ?? null,
    upper: upper?.[i],
    line: lines?.[i] ?? 0,
    label,
    tip: tips?.[i],
  }));
}

/**
 * Turns a layer into Plot's marks. Users' text goes only into data and descriptions, since in an option Plot would take
 * it for a field or a colour.
 */
export function marksOf(layer: Layer, named: boolean): Plot.Markish {
  const { kind, pattern = 0, lengths } = layer;
  const data = dataOf(layer);
  const paint = colourOf(layer.colour);
  const tag = { ariaDescription: layer.label };
  const at = { ...tag, x: "x", y: "y" };
  switch (kind) {
    case "lines":
    case "path":
      return Plot.line(data, {
        ...at,
        z: "line",
        sort: kind === "lines" && !named && !lengths ? "x" : undefined,
        curve: layer.stepped ? "step-after" : "linear",
        stroke: paint,
        strokeWidth: lengths ? 1 : pattern === 0 ? 2 : 1.5,
        strokeOpacity: lengths ? Math.max(0.12, Math.min(0.8, 3 / Math.sqrt(lengths.length))) : 1,
        strokeDasharray: dashesOf(pattern),
        // A line of one point would be invisible, so it gets a dot.
        marker: data.length === 1 ? "dot" : undefined,
      });
    case "points": {
      const r = layer.radius ?? (data.length > 500 ? 1.5 : data.length > 40 ? 3 : 4);
      return Plot.dot(data, {
        ...at,
        r,
        fill: paint,
        fillOpacity: r < 2 ? 0.6 : 1,
        stroke: r < 2 ? undefined : "var(--card)",
        strokeWidth: r / 5,
        symbol: symbolOf(pattern),
      });
    }
    case "band":
      return Plot.areaY(data, { ...tag, x: "x", y1: "y", y2: "upper", fill: paint, fillOpacity: 0.25 });
    case "ticks":
      return Plot.vector(data, {
        ...tag,
        x: "x",
        frameAnchor: "bottom",
        anchor: "start",
        length: 8,
        shape: TICK,
        stroke: paint,
        strokeWidth: 1,
      });
    case "boxes":
      return Plot.boxY(data, { x: "x", y: "y", fill: paint, fillOpacity: 0.6, stroke: "var(--ink)", r: 2 });
    case "bars": {
      const bars = { ...tag, y1: 0, y2: "y", fill: paint, fillOpacity: 0.85 };
      if (named) return Plot.barY(data, { ...bars, x: "x" });
      const half = 0.35 * leastGap(layer.x as number[]);
      return Plot.rect(data, { ...bars, x1: ({ x }) => x - half, x2: ({ x }) => x + half });
    }
    case "rules": {
      const dashed = { ...tag, stroke: paint, strokeDasharray: dashesOf(pattern + 1) };
      return [
        layer.x?.length ? Plot.ruleX(layer.x, dashed) : null,
        layer.y?.length ? Plot.ruleY(layer.y, dashed) : null,
      ];
    }
  }
}

const TICK: Plot.VectorShapeImplementation = {
  draw(context, length) {
    context.moveTo(0, 0);
    context.lineTo(0, -length);
  },
};

function leastGap(values: number[]): number {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const gaps = sorted.slice(1).map((value, i) => value - sorted[i]);
  return gaps.length > 0 ? gaps.reduce((least, gap) => Math.min(least, gap)) : 1;
}
