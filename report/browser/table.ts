import type { Cell, Table } from "../page.js";
import { button, element } from "./dom.js";

/** The reader's order is kept by the table's title, so that it outlasts a redrawing. */
const orders = new Map<string, { column: number; sign: number }>();

export function tableElement({
  title,
  head,
  rows,
  right = [],
  wrapped = [],
  flowing,
  sortable,
}: Table & { title: string }): HTMLElement {
  const classOf = (i: number): string => (right.includes(i) ? "right" : wrapped.includes(i) ? "wrapped" : "");
  const row = (cells: Cell[]): HTMLElement =>
    element(
      "tr",
      "",
      ...cells.map((cell, i) => element(!head && i === 0 ? "th" : "td", classOf(i), cellContent(cell))),
    );
  const body = element("tbody");
  const heads = (head ?? []).map((name, i) =>
    element("th", classOf(i), sortable ? button(name, () => sortBy(i)) : name),
  );
  const fill = (): void => {
    const order = sortable ? orders.get(title) : undefined;
    body.replaceChildren(
      ...(order ? rows.toSorted((a, b) => compare(a[order.column], b[order.column], order.sign)) : rows).map(row),
    );
    for (const [i, cell] of heads.entries())
      cell.ariaSort = order?.column !== i ? null : order.sign > 0 ? "ascending" : "descending";
  };
  const sortBy = (column: number): void => {
    const before = orders.get(title);
    orders.set(title, { column, sign: before?.column === column ? -before.sign : 1 });
    fill();
  };
  fill();
  const table = element("table", head ? "" : "pairs", body);
  table.classList.toggle("columns", flowing === true);
  if (head && rows.length > 0) table.prepend(element("thead", "", element("tr", "", ...heads)));
  return element("div", "scroll", table);
}

/** Numbers go by their value and before any text, and an empty cell comes last in either direction. */
function compare(a: Cell = "", b: Cell = "", sign: number): number {
  const [first, second] = [a, b].map((cell) => (typeof cell === "string" ? cell : cell.text));
  if (first === "" || second === "") return Number(first === "") - Number(second === "");
  const [x, y] = [Number(first), Number(second)];
  if (Number.isNaN(x) && Number.isNaN(y)) return sign * first.localeCompare(second, "en", { numeric: true });
  return sign * (Number(Number.isNaN(x)) - Number(Number.isNaN(y)) || x - y || 0);
}

export function cellContent(cell: Cell): Node | string {
  if (typeof cell === "string") return cell;
  if ("tone" in cell) return element("span", `badge ${cell.tone}`, cell.text);
  const link = element("a", "", cell.text);
  link.href = `#${encodeURIComponent(cell.hash)}`;
  if (cell.current) link.ariaCurrent = "true";
  return link;
}
