// This file picks colours, dashes and symbols. The colours are Okabe and Ito's, and palette.css has a set for light
// pages and one for dark.
import * as Plot from "@observablehq/plot";
import type { Colour, Layer } from "../page.js";

const COLOURS = 6;
const DASHES = [undefined, "6 3", "2 3", "9 3 2 3", "12 4", "4 2 1 2 1 2"];
const SYMBOLS = ["circle", "square", "triangle", "diamond", "star"] as const;

export const colourOf = (colour: Colour): string =>
  `var(--${typeof colour === "number" ? `c${colour % COLOURS}` : colour})`;
export const dashesOf = (pattern = 0): string | undefined => DASHES[pattern % DASHES.length];
export const symbolOf = (pattern = 0): Plot.SymbolName => SYMBOLS[pattern % SYMBOLS.length];

/** A key is one entry of a legend. Its layers are drawn over each other. */
export interface Key {
  label: string;
  layers: Pick<Layer, "kind" | "colour" | "pattern">[];
}

/** Draws a plot without Plot's own style sheet, which the page's policy would refuse. page.css holds its rules. */
export function plot(options: Plot.PlotOptions): SVGSVGElement {
  const svg = Plot.plot({ ...options, figure: false }) as SVGSVGElement;
  svg.querySelector("style")?.remove();
  return svg;
}

export function swatch({ layers }: Key): SVGSVGElement {
  const marks = layers.map(({ kind, colour, pattern = 0 }) => {
    const paint = colourOf(colour);
    if (kind === "points")
      return Plot.dot([0], { frameAnchor: "middle", fill: paint, r: 4, symbol: symbolOf(pattern) });
    if (kind === "ticks") return Plot.ruleX([0.3, 0.5, 0.7], { stroke: paint, inset: 2 });
    if (kind === "bars" || kind === "band")
      return Plot.frame({ fill: paint, fillOpacity: kind === "band" ? 0.4 : 1, insetLeft: 6, insetRight: 6 });
    return Plot.ruleY([0], {
      stroke: paint,
      strokeWidth: 2,
      strokeDasharray: dashesOf(pattern + Number(kind === "rules")),
    });
  });
  return plot({ width: 24, height: 12, margin: 0, axis: null, x: { domain: [0, 1] }, marks });
}
