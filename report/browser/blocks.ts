import type { Block, Card, Cell, Downloads, Figure, Ring, Table } from "../page.js";
import { button, download, element } from "./dom.js";
import { drawFigure, figureKeys } from "./figure.js";
import { drawRing, ringKeys } from "./ring.js";
import { swatch } from "./style.js";
import { svgFile } from "./svg-file.js";

/** The reader's choice of scale is kept by the chart's title, so that it outlasts a redrawing. */
const logChoices = new Map<string, boolean>();
const drawings = new WeakMap<Element, () => void>();

export function blockElement(block: Block): HTMLElement {
  switch (block.kind) {
    case "heading": {
      const title = element("div", "", element("h1", "", block.text), block.badge ? cellContent(block.badge) : "");
      return element("div", "heading", title, element("p", "", block.detail));
    }
    case "headline": {
      const figures = block.figures.map(([label, value]) =>
        element("div", "", element("dt", "", label), element("dd", "", value)),
      );
      return element("dl", "headline", ...figures);
    }
    case "notice":
      return element("p", `notice ${block.tone}`, block.text);
    default:
      return cardElement(block);
  }
}

/** A chart is drawn once it is in the page, where its width is known, and again when that changes. */
export function drawCharts(): void {
  for (const canvas of document.querySelectorAll(".canvas")) drawings.get(canvas)?.();
}

function cardElement(card: Card): HTMLElement {
  const header = element("header", "", element("h2", "", card.title));
  const section = element("section", card.wide ? "card wide" : "card", header);
  section.ariaLabel = card.title;
  if (card.note) section.append(element("p", "note", card.note));
  if (card.kind === "table") section.append(tableElement(card));
  else if (card.kind === "code") section.append(element("pre", "", card.text));
  else if (card.kind === "downloads") section.append(element("div", "files", ...card.files.map(fileButton)));
  else section.append(...chartElements(card, header));
  return section;
}

function chartElements(chart: Card & (Figure | Ring), header: HTMLElement): HTMLElement[] {
  const { title } = chart;
  const keys = chart.kind === "ring" ? ringKeys(chart) : figureKeys(chart);
  const canvas = element("div", "canvas");
  const isLog = (): boolean | undefined =>
    chart.kind === "figure" && chart.y.log !== undefined ? (logChoices.get(title) ?? chart.y.log) : undefined;
  let drawn = "";
  const draw = (): void => {
    const [width, log] = [canvas.clientWidth, isLog()];
    if (width === 0 || drawn === `${width} ${log}`) return;
    drawn = `${width} ${log}`;
    try {
      const svg =
        chart.kind === "ring" ? drawRing(chart, width) : drawFigure({ ...chart, y: { ...chart.y, log } }, width);
      Object.assign(svg, { role: "img", ariaLabel: title });
      canvas.replaceChildren(svg);
    } catch (error) {
      // A chart that fails must not break the rest of the page.
      canvas.replaceChildren(element("p", "notice bad", `This chart cannot be drawn: ${error}`));
    }
  };
  drawings.set(canvas, draw);
  if (isLog() !== undefined) {
    const toggle = button("Log scale", (pressed) => {
      logChoices.set(title, !isLog());
      pressed.ariaPressed = String(isLog());
      draw();
    });
    toggle.ariaPressed = String(isLog());
    header.append(toggle);
  }
  const save = (): void => {
    const svg = canvas.querySelector("svg");
    const words = title.toLowerCase().match(/[\p{L}\d]+/gu) ?? ["chart"];
    if (svg) download(`${words.join("-").slice(0, 60)}.svg`, svgFile(title, keys, svg));
  };
  header.append(button("SVG", save));
  return [element("ul", "legend", ...keys.map((key) => element("li", "", swatch(key), key.label))), canvas];
}

function tableElement({ head, rows, right = [], flowing }: Table): HTMLElement {
  const cell = (content: Cell, i: number, naming: boolean): HTMLElement =>
    element(naming ? "th" : "td", right.includes(i) ? "right" : "", cellContent(content));
  const row = (cells: Cell[]): HTMLElement =>
    element("tr", "", ...cells.map((content, i) => cell(content, i, head ? cells === head : i === 0)));
  const table = element("table", head ? "" : "pairs", element("tbody", "", ...rows.map(row)));
  table.classList.toggle("columns", flowing === true);
  if (head && rows.length > 0) table.prepend(element("thead", "", row(head)));
  return element("div", "scroll", table);
}

function cellContent(cell: Cell): Node | string {
  if (typeof cell === "string") return cell;
  if ("tone" in cell) return element("span", `badge ${cell.tone}`, cell.text);
  const link = element("a", "", cell.text);
  link.href = `#${encodeURIComponent(cell.hash)}`;
  if (cell.current) link.ariaCurrent = "true";
  return link;
}

function fileButton({ label, name, content }: Downloads["files"][number]): HTMLElement {
  return button(label, async () => {
    const packed = new Blob([Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0))]);
    const text = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).blob();
    download(name, new Blob([text], { type: "text/csv" }));
  });
}
