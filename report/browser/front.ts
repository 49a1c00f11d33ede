// A front is drawn as one scatter for each pair of objectives. A click in any of them picks a member in all.
import type { Front, Layer } from "../page.js";
import { element } from "./dom.js";
import { drawFigure } from "./figure.js";
import { tableElement } from "./table.js";

/** A click picks the nearest member within this many pixels. */
const REACH = 40;
const RING = { r: "8", fill: "none", stroke: "var(--ink)", "stroke-width": "2", "aria-description": "picked" };

type Scaled = SVGSVGElement & { scale(name: "x" | "y"): { apply(value: number | null): number } };

/** The reader's pick is kept by its values, so that it outlasts a redrawing, and a live front that grows. */
let pickedValues: string | undefined;
const panes = new WeakMap<Front, HTMLElement>();

export function frontLayers({ points, others, balanced }: Front, i = 0, j = 1): Layer[] {
  const layer = (
    label: string,
    rows: Front["points"],
    style: Pick<Layer, "colour" | "pattern" | "radius" | "tips">,
  ): Layer => ({
    ...{ kind: "points", label, x: rows.map((row) => row[i] ?? 0), y: rows.map((row) => row[j]) },
    ...style,
  });
  return [
    ...(others.length > 0
      ? [layer("other evaluations", others, { colour: "faint", pattern: 1, radius: 1.6, tips: [] })]
      : []),
    layer("front", points, { colour: 0, radius: points.length > 200 ? 1.9 : 3.2, tips: [] }),
    layer("balanced", [points[balanced]], { colour: 1, pattern: 4, radius: 6, tips: [] }),
  ];
}

/** The pane stands below the charts, and shows the member that is picked. */
export function frontPane(front: Front): HTMLElement {
  const pane = element("div", "picked");
  pane.ariaLive = "polite";
  panes.set(front, pane);
  return pane;
}

export function drawFront(front: Front, width: number): SVGSVGElement[] {
  const { axes, points } = front;
  const pairs = axes.flatMap((_, j) => axes.slice(0, j).map((_, i) => [i, j]));
  const columns = Math.max(1, Math.min(pairs.length, 4, Math.floor(width / 280)));
  const svgs = pairs.map(
    ([i, j]) =>
      drawFigure(
        { kind: "figure", x: axes[i], y: axes[j], layers: frontLayers(front, i, j) },
        Math.floor(width / columns),
      ) as Scaled,
  );
  const places = svgs.map((svg, k) => {
    const [x, y] = [svg.scale("x"), svg.scale("y")];
    return points.map((point) => [x.apply(point[pairs[k][0]]), y.apply(point[pairs[k][1]])]);
  });
  const rings = svgs.map((svg) => svg.appendChild(document.createElementNS(svg.namespaceURI, "circle")));
  let picked = points.findIndex((point) => point.join() === pickedValues);
  const show = (): void => {
    if (picked < 0) picked = front.balanced;
    for (const [k, ring] of rings.entries()) {
      const [cx, cy] = places[k][picked];
      for (const [name, value] of Object.entries({ ...RING, cx: cx || 0, cy: cy || 0 }))
        ring.setAttribute(name, String(value));
    }
    const title = picked === front.balanced ? "The balanced choice" : `Member ${picked + 1} of ${points.length}`;
    const rows = front.fields.map((field, i) => [field, front.details[picked][i]]).filter(([, value]) => value !== "");
    panes
      .get(front)
      ?.replaceChildren(element("p", "note", title), tableElement({ kind: "table", title, rows, flowing: true }));
  };
  const pick = (member: number): void => {
    if (!points[member]) return;
    [picked, pickedValues] = [member, points[member].join()];
    show();
  };
  for (const [k, svg] of svgs.entries()) {
    svg.tabIndex = 0;
    svg.classList.add("pickable");
    svg.addEventListener("click", ({ clientX, clientY }) => {
      const { left, top } = svg.getBoundingClientRect();
      const distances = places[k].map(([x, y]) => Math.hypot(x + left - clientX, y + top - clientY));
      const least = Math.min(...distances.filter(Number.isFinite));
      if (least < REACH) pick(distances.indexOf(least));
    });
    svg.addEventListener("keydown", ({ key }) => {
      if (key === "ArrowLeft" || key === "ArrowRight") pick(picked + (key === "ArrowLeft" ? -1 : 1));
    });
  }
  show();
  return svgs;
}
