import * as Plot from "@observablehq/plot";
import type { Timeline } from "../page.js";
import { laneScale, tickText } from "./axes.js";
import { colourOf, plot } from "./style.js";

/** A bar of full height takes this share of its lane. */
const BAR = 0.8;
/** Bars this many pixels wide on average are parted by a line. */
const WIDE_BAR = 5;

export function drawTimeline({ label, lanes, series, cuts }: Timeline, width: number): SVGSVGElement {
  const { scale, marginLeft } = laneScale(lanes, width);
  const laneHeight = Math.max(15, Math.min(40, 160 / lanes.length));
  const data = series.map(({ bars }) =>
    bars.map(([lane, from, to, fill, tip]) => ({
      lane,
      from,
      to,
      tip,
      y1: lane + BAR / 2,
      y2: lane + BAR * (0.5 - fill),
    })),
  );
  const all = data.flat();
  const parted = (width * lanes.length) / all.length >= 2 * WIDE_BAR;
  return plot({
    ...{ width, height: laneHeight * lanes.length + 44, marginTop: 2, marginBottom: 42, marginLeft, marginRight: 16 },
    x: { label, labelAnchor: "center", labelArrow: "none", tickFormat: tickText, ticks: width / 100, tickSize: 0 },
    y: { ...scale, domain: [lanes.length - 0.5, -0.5], ticks: [...lanes.keys()] },
    marks: [
      Plot.frame({ anchor: "bottom", strokeOpacity: 0.4 }),
      ...series.map(({ label, colour }, i) =>
        Plot.rect(data[i], {
          ...{ x1: "from", x2: "to", y1: "y1", y2: "y2", fill: colourOf(colour), ariaDescription: label },
          // The outline keeps the briefest failure visible.
          ...{ stroke: parted && colour !== "bad" ? "var(--card)" : colourOf(colour), strokeWidth: parted ? 0.7 : 0.3 },
        }),
      ),
      Plot.ruleX(cuts, { strokeDasharray: "4 3" }),
      Plot.tip(
        all,
        Plot.pointer({ x: ({ from, to }) => (from + to) / 2, y: "lane", title: "tip", fill: "var(--card)" }),
      ),
    ],
  });
}
