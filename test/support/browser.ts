import { readFileSync } from "node:fs";
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import { afterAll, onTestFinished, test } from "vitest";
import { findChromium } from "../../scripts/chromium.js";

const executablePath: string | undefined = findChromium();
let browser: Promise<Browser> | undefined;

afterAll(async () => (await browser)?.close());

/** A browser test is skipped where there is no Chromium, except in CI. */
export const browserTest = test.skipIf(!executablePath && !process.env.CI);

/** Opens a page until the test ends, and records its requests and its errors. */
export async function openPage(url: string, options: BrowserContextOptions = {}) {
  if (!executablePath) throw new Error("there is no Chromium: install it, or give its path in ATOLL_CHROMIUM");
  browser ??= chromium.launch({ executablePath });
  const page = await (await browser).newPage(options);
  onTestFinished(() => page.close());
  const faults: string[] = [];
  const requests: string[] = [];
  page.on("pageerror", ({ message }) => faults.push(message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(url);
  return { page, faults, requests };
}

export const card = (page: Page, title: string): Locator => page.getByRole("region", { name: title, exact: true });

export function rowsOf(within: Locator): Promise<string[][]> {
  return within
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
}

/** Reads a drawn line's points back from its pixels, through the chart's scales. */
export function lineIn(within: Locator, label: string): Promise<[x: number, y: number][]> {
  return within.evaluate((section, name) => {
    const svg = section.querySelector(".canvas svg");
    const path = svg.querySelector(`[aria-description="${name}"] path`)?.getAttribute("d") ?? "";
    const [x, y] = [svg.scale("x"), svg.scale("y")];
    return [...path.matchAll(/[ML]([\d.]+),([\d.]+)/g)].map(([, across, down]) => [x.invert(+across), y.invert(+down)]);
  }, label);
}

export async function downloadFrom(within: Locator, button: string): Promise<string> {
  const [download] = await Promise.all([
    within.page().waitForEvent("download"),
    within.getByRole("button", { name: button }).click(),
  ]);
  return readFileSync(await download.path(), "utf8");
}
