import { CHARACTER_WIDTH } from "./axes.js";
import { type Key, swatch } from "./style.js";

const PAD = 16;
const LINE = 20;

function part(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  made.textContent = text;
  return placed(made, attributes);
}

function placed(target: SVGElement, attributes: Record<string, string | number>): SVGElement {
  for (const [name, value] of Object.entries(attributes)) target.setAttribute(name, String(value));
  return target;
}

/** Makes an SVG file of a chart with its title and legend, in the colours that it has now, for use outside the page. */
export function svgFile(title: string, keys: Key[], canvas: HTMLElement): Blob {
  const box = canvas.getBoundingClientRect();
  const width = box.width + 2 * PAD;
  const parts = [part("text", { x: PAD, y: PAD + 12, "font-size": 15, "font-weight": 600 }, title)];
  let [x, y] = [PAD, PAD + LINE + 4];
  for (const key of keys) {
    const room = 44 + CHARACTER_WIDTH * key.label.length;
    if (x > PAD && x + room > width) [x, y] = [PAD, y + LINE];
    parts.push(placed(swatch(key), { x, y }), part("text", { x: x + 30, y: y + 10 }, key.label));
    x += room;
  }
  const height = y + LINE + box.height + PAD;
  for (const chart of canvas.querySelectorAll(":scope > svg")) {
    const { left, top } = chart.getBoundingClientRect();
    const place = { x: PAD + left - box.left, y: y + LINE + top - box.top };
    parts.push(placed(chart.cloneNode(true) as SVGElement, { ...place, "font-size": 12, overflow: "visible" }));
  }
  const root = part("svg", {
    ...{ width, height, viewBox: `0 0 ${width} ${height}`, color: "var(--ink)", fill: "var(--ink)" },
    ...{ "font-family": "system-ui, sans-serif", "font-size": 12 },
  });
  root.append(part("rect", { width, height, fill: "var(--card)" }), ...parts);
  const palette = getComputedStyle(document.documentElement);
  for (const node of [root, ...root.querySelectorAll("*")]) {
    for (const name of ["color", "fill", "stroke"]) {
      const variable = node.getAttribute(name)?.match(/^var\((.+)\)$/)?.[1];
      if (variable) node.setAttribute(name, palette.getPropertyValue(variable));
    }
  }
  return new Blob([new XMLSerializer().serializeToString(root)], { type: "image/svg+xml" });
}
