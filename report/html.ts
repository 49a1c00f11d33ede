import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Page } from "./page.js";
import { printable } from "./text.js";

/** Reads a built asset. The path holds because this module is one folder deep, both as source and in dist/. */
const asset = (name: string): string => readFileSync(new URL(`../dist/${name}`, import.meta.url), "utf8");

const SIGNATURE = '<meta name="generator" content="atoll">';

/** Tells whether atoll wrote this page, and so may replace it unasked. */
export const isOurs = (html: string): boolean => html.includes(SIGNATURE);

const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/**
 * Writes a page as JSON that is safe in a script element. Control characters are spelt out, as they would reorder text
 * and break an SVG, and `<` is escaped, so that no tag can begin.
 */
export function pageJson(page: Page): string {
  const json = JSON.stringify(page, (_key, value) => (typeof value === "string" ? printable(value, true) : value));
  return json.replaceAll("<", "\\u003c");
}

/**
 * Gives a self-contained HTML file, and the content security policy that lets nothing else run in it. Without `page`,
 * the file fetches its content from the dashboard's server.
 */
export function htmlOf(page?: Page): { html: string; policy: string } {
  const [script, style] = [asset("page.js"), asset("page.css")];
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    "img-src data:",
    `connect-src ${page ? "'none'" : "'self'"}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  const title = printable(page?.title ?? "atoll dashboard").replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const icon = `<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'><circle cx='8' cy='8' r='5.5' fill='none' stroke='#0072b2' stroke-width='3'/></svg>`;
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${SIGNATURE}
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(icon)}">
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript to draw its charts. It loads nothing from elsewhere.</noscript>
${page ? `<script type="application/json" id="page">${pageJson(page)}</script>` : ""}
<script>${script}</script>
</body>
</html>
`;
  return { html, policy };
}
