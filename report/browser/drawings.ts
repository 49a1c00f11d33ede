import type { Card, Drawing } from "../page.js";
import { drawFigure, drawMultiples, figureKeys } from "./figure.js";
import { drawFront, frontLayers } from "./front.js";
import { drawParallel } from "./parallel.js";
import { drawRing, ringKeys } from "./ring.js";
import { drawShares } from "./shares.js";
import type { Key } from "./style.js";
import { drawTimeline } from "./timeline.js";

export function keysOf(chart: Drawing): Key[] {
  switch (chart.kind) {
    case "figure":
      return figureKeys(chart.layers);
    case "front":
      return figureKeys(frontLayers(chart));
    case "multiples":
      return figureKeys(chart.panels.flatMap(({ layers }) => layers));
    case "parallel":
      return figureKeys(chart.groups.map((group) => ({ ...group, kind: "lines" })));
    case "timeline":
      return figureKeys(chart.series.map((series) => ({ ...series, kind: "bars" })));
    case "ring":
      return ringKeys(chart);
    case "shares":
      return [];
  }
}

/** `log` is the reader's choice for the y axis, where there is one. */
export function draw(chart: Card & Drawing, width: number, log: boolean | undefined): SVGSVGElement[] {
  switch (chart.kind) {
    case "figure":
      return [drawFigure({ ...chart, y: { ...chart.y, log } }, width)];
    case "front":
      return drawFront(chart, width);
    case "multiples":
      return drawMultiples({ ...chart, y: { ...chart.y, log } }, width);
    case "parallel":
      return [drawParallel(chart, width)];
    case "timeline":
      return [drawTimeline(chart, width)];
    case "ring":
      return [drawRing(chart, width)];
    case "shares":
      return [drawShares(chart, width)];
  }
}
