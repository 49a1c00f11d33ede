// The axes lie level, one below the other, so that any number of them fit a phone and their names can be read.
import * as Plot from "@observablehq/plot";
import type { Parallel } from "../page.js";
import { CHARACTER_WIDTH } from "./axes.js";
import { colourOf, plot } from "./style.js";

const AXIS_GAP = 66;
const MARGIN = { top: 26, side: 6, bottom: 22 };
/** A drag along less than this share of an axis is a click. */
const CLICK = 0.01;

/** The reader's ranges are kept by the axis's label, so that they outlast a redrawing. */
const ranges = new Map<string, [low: number, high: number]>();

export function drawParallel({ axes, groups }: Parallel, width: number): SVGSVGElement {
  let next = 0;
  const members = groups.map(({ lines }) => Array.from({ length: lines }, () => next++));
  const halo = { fill: "var(--ink)", stroke: "var(--card)", strokeWidth: 4 };
  const lineMarks = groups.map(({ label, colour }, group) =>
    Plot.line(
      members[group].flatMap((line) => axes.map(({ places }, y) => ({ line, x: places[line], y }))),
      {
        ...{ x: "x", y: "y", z: "line", stroke: colourOf(colour), ariaDescription: label },
        strokeWidth: group === 0 ? 3 : group === 1 ? 1.5 : 1,
        strokeOpacity: group === 0 ? 1 : Math.min(0.8, (group === 1 ? 4 : 1.8) / Math.sqrt(members[group].length)),
      },
    ),
  );
  const ticks = axes.flatMap(({ ticks }, y) => {
    const room = Math.floor(width / ticks.length / CHARACTER_WIDTH) - 1;
    return ticks.map(([x, text]) => ({
      x,
      y,
      text: text.length > room ? `${[...text].slice(0, room - 1).join("")}…` : text,
    }));
  });
  const anchorOf = (x: number): string => (x < 0.05 ? "start" : x > 0.95 ? "end" : "middle");
  const svg = plot({
    ...{ width, height: MARGIN.top + AXIS_GAP * (axes.length - 1) + MARGIN.bottom, axis: null },
    ...{ marginTop: MARGIN.top, marginBottom: MARGIN.bottom, marginLeft: MARGIN.side, marginRight: MARGIN.side },
    x: { domain: [0, 1] },
    y: { domain: [axes.length - 1, 0] },
    marks: [
      ...lineMarks.toReversed(),
      Plot.ruleY([...axes.keys()], { strokeOpacity: 0.6 }),
      Plot.ruleY([...axes.keys()], {
        stroke: "var(--ink)",
        strokeWidth: 10,
        strokeOpacity: 0.3,
        ariaDescription: "ranges",
      }),
      Plot.text(axes, { ...halo, x: 0, y: (_, i) => i, text: "label", textAnchor: "start", dy: -11, fontWeight: 600 }),
      ...(["start", "middle", "end"] as const).map((textAnchor) =>
        Plot.text(
          ticks.filter(({ x }) => anchorOf(x) === textAnchor),
          { ...halo, x: "x", y: "y", text: "text", textAnchor, dy: 10 },
        ),
      ),
      Plot.text(["all"], { ...halo, frameAnchor: "top-right", dy: -20, ariaDescription: "picked" }),
    ],
  });
  svg.classList.add("brushed");
  const paths = [...svg.querySelectorAll('[aria-label="line"]')].reverse().flatMap((group) => [...group.children]);
  listenForDrags(svg, axes, width, () => showRanges(svg, axes, paths, width));
  showRanges(svg, axes, paths, width);
  return svg;
}

function showRanges(svg: SVGSVGElement, axes: Parallel["axes"], paths: Element[], width: number): void {
  const inside = (line: number): boolean =>
    axes.every(({ label, places }) => {
      const [range, place] = [ranges.get(label), places[line]];
      return !range || (place >= range[0] && place <= range[1]);
    });
  const picked = paths.filter((path, line) => {
    path.setAttribute("opacity", inside(line) ? "1" : "0.06");
    return inside(line);
  });
  for (const [axis, bar] of svg.querySelectorAll('[aria-description="ranges"] line').entries()) {
    const [x1, x2] = (ranges.get(axes[axis].label) ?? [0, 0]).map((x) => MARGIN.side + x * (width - 2 * MARGIN.side));
    bar.setAttribute("x1", String(x1));
    bar.setAttribute("x2", String(x2));
  }
  const count = svg.querySelector('[aria-description="picked"] text');
  if (count)
    count.textContent = axes.some(({ label }) => ranges.has(label)) ? `${picked.length} of ${paths.length}` : "";
}

function listenForDrags(svg: SVGSVGElement, axes: Parallel["axes"], width: number, onChange: () => void): void {
  let drag: { label: string; from: number } | undefined;
  const placeOf = ({ clientX }: PointerEvent): number =>
    Math.min(1, Math.max(0, (clientX - svg.getBoundingClientRect().left - MARGIN.side) / (width - 2 * MARGIN.side)));
  const move = (event: PointerEvent): void => {
    if (!drag) return;
    const [low, high] = [drag.from, placeOf(event)].sort((a, b) => a - b);
    if (high - low < CLICK) ranges.delete(drag.label);
    else ranges.set(drag.label, [low, high]);
    onChange();
  };
  svg.addEventListener("pointerdown", (event) => {
    const axis = axes[Math.round((event.clientY - svg.getBoundingClientRect().top - MARGIN.top) / AXIS_GAP)];
    drag = axis && { label: axis.label, from: placeOf(event) };
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", move);
  svg.addEventListener("pointerup", move);
  svg.addEventListener("lostpointercapture", () => {
    drag = undefined;
  });
}
