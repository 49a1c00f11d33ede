import type { Block, Card, Downloads, Drawing } from "../page.js";
import { button, download, element } from "./dom.js";
import { draw, keysOf } from "./drawings.js";
import { frontPane } from "./front.js";
import { swatch } from "./style.js";
import { svgFile } from "./svg-file.js";
import { cellContent, tableElement } from "./table.js";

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
    case "verdict":
      return element(
        "div",
        "card verdict",
        element("p", "note", block.label ?? ""),
        element("strong", "", block.text),
        element("p", "", block.detail),
      );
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
  else if ("text" in card) section.append(element(card.kind === "code" ? "pre" : "p", "", card.text));
  else if (card.kind === "downloads") section.append(element("div", "files", ...card.files.map(fileButton)));
  else section.append(...chartElements(card, header));
  if (card.kind === "front") section.append(frontPane(card));
  return section;
}

function chartElements(chart: Card & Drawing, header: HTMLElement): HTMLElement[] {
  const { title } = chart;
  const keys = keysOf(chart);
  const canvas = element("div", "canvas");
  const isLog = (): boolean | undefined =>
    "y" in chart && chart.y.log !== undefined ? (logChoices.get(title) ?? chart.y.log) : undefined;
  let drawn = "";
  const redraw = (): void => {
    const [width, log] = [canvas.clientWidth, isLog()];
    if (width === 0 || drawn === `${width} ${log}`) return;
    drawn = `${width} ${log}`;
    try {
      const svgs = draw(chart, width, log);
      canvas.replaceChildren(...svgs.map((svg) => Object.assign(svg, { role: "img", ariaLabel: title })));
    } catch (error) {
      // A chart that fails must not break the rest of the page.
      canvas.replaceChildren(element("p", "notice bad", `This chart cannot be drawn: ${error}`));
    }
  };
  drawings.set(canvas, redraw);
  if (isLog() !== undefined) {
    const toggle = button("Log scale", (pressed) => {
      logChoices.set(title, !isLog());
      pressed.ariaPressed = String(isLog());
      redraw();
    });
    toggle.ariaPressed = String(isLog());
    header.append(toggle);
  }
  const save = (): void => {
    const words = title.toLowerCase().match(/[\p{L}\d]+/gu) ?? ["chart"];
    download(`${words.join("-").slice(0, 60)}.svg`, svgFile(title, keys, canvas));
  };
  header.append(button("SVG", save));
  return [element("ul", "legend", ...keys.map((key) => element("li", "", swatch(key), key.label))), canvas];
}

function fileButton({ label, name, content }: Downloads["files"][number]): HTMLElement {
  return button(label, async () => {
    const packed = new Blob([Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0))]);
    const text = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).blob();
    download(name, new Blob([text], { type: "text/csv" }));
  });
}
