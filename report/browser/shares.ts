import * as Plot from "@observablehq/plot";
import type { Shares } from "../page.js";
import { laneScale } from "./axes.js";
import { colourOf, plot } from "./style.js";

const ROW_HEIGHT = 24;

const percent = (share: number): string => `${Math.round(100 * share)}%`;

export function drawShares({ label, rows }: Shares, width: number): SVGSVGElement {
  const { scale, marginLeft } = laneScale(
    rows.map(({ name }) => name),
    width,
  );
  const y = (_: unknown, i: number): number => i;
  return plot({
    ...{ width, height: ROW_HEIGHT * rows.length + 44, marginTop: 2, marginBottom: 42, marginLeft, marginRight: 40 },
    x: { label, labelAnchor: "center", labelArrow: "none", tickFormat: percent, ticks: 4, tickSize: 0, grid: true },
    y: { ...scale, type: "band", domain: [...rows.keys()], padding: 0.3 },
    marks: [
      Plot.barX(rows, { x: "share", y, fill: colourOf(0), fillOpacity: 0.75, ariaDescription: label }),
      Plot.ruleY(rows, { x1: "low", x2: "high", y, strokeWidth: 1.5, marker: "tick" }),
      Plot.text(rows, { x: "high", y, text: ({ share }) => percent(share), textAnchor: "start", dx: 6 }),
    ],
  });
}
