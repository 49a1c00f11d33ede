// This script draws both kinds of page. A report holds its data, and the dashboard fetches its data each second.
import type { Page } from "../page.js";
import { blockElement, drawCharts } from "./blocks.js";
import { element } from "./dom.js";

const POLL_MS = 1000;
const TIMEOUT_MS = 10_000;

const kind = element("span", "kind");
const connection = element("span");
const main = element("main");
connection.role = "status";
document.body.append(element("nav", "", element("strong", "", "atoll"), kind, connection), main);
new ResizeObserver(() => requestAnimationFrame(drawCharts)).observe(main);

/** This maps the JSON of each block on the page to its element. */
let shown = new Map<string, HTMLElement>();

/**
 * Shows a page. Unchanged blocks are left alone, so that a selection or the focus stays, and tables keep their
 * scrolling.
 */
function show(page: Page): void {
  document.title = page.title;
  kind.textContent = page.kind;
  document.body.className = page.kind;
  const scrollers = (): [string | null | undefined, Element][] =>
    [...main.querySelectorAll(".scroll")].map((box) => [box.parentElement?.ariaLabel, box]);
  const offsets = new Map(scrollers().map(([title, box]) => [title, [box.scrollLeft, box.scrollTop]]));
  const next = new Map<string, HTMLElement>();
  for (const block of page.blocks) {
    const key = JSON.stringify(block);
    next.set(key, shown.get(key) ?? blockElement(block));
  }
  // The page must not shrink under the reader while its charts are empty.
  main.style.minHeight = `${main.offsetHeight}px`;
  for (const [key, old] of shown) if (!next.has(key)) old.remove();
  for (const [i, block] of [...next.values()].entries()) {
    if (main.children[i] !== block) main.insertBefore(block, main.children[i] ?? null);
  }
  shown = next;
  drawCharts();
  main.style.minHeight = "";
  for (const [title, box] of scrollers()) [box.scrollLeft, box.scrollTop] = offsets.get(title) ?? [0, 0];
}

async function follow(): Promise<never> {
  let wake = (): void => {};
  let pressed = false;
  addEventListener("hashchange", () => wake());
  // A link that is replaced between press and release gets no click.
  for (const type of ["pointerdown", "pointerup", "pointercancel", "contextmenu", "blur"]) {
    addEventListener(type, () => {
      pressed = type === "pointerdown";
    });
  }
  for (;;) {
    const { hash } = location;
    const page: Page | undefined = await fetch(`page.json?run=${hash.slice(1)}`, {
      signal: AbortSignal.timeout(TIMEOUT_MS),
    })
      .then((response) => response.json())
      .catch(() => undefined);
    if (page && !pressed) show(page);
    connection.className = `badge ${page ? "good" : "bad"}`;
    const state = page ? "live" : "reconnecting";
    if (connection.textContent !== state) connection.textContent = state;
    main.classList.toggle("stale", !page);
    await new Promise<void>((resolve) => {
      wake = resolve;
      setTimeout(resolve, hash === location.hash ? POLL_MS : 0);
    });
  }
}

const held = document.getElementById("page")?.textContent;
if (held) show(JSON.parse(held));
else void follow();
