// This file changes a source so that it behaves in a bundle as it does when Node loads it from its own place.
import { dirname, extname } from "node:path";
import { pathToFileURL } from "node:url";
import type * as esbuild from "esbuild";
import { MODULES_GLOBAL } from "./bundle-format.js";

/** In a bundle each of these stands for a variable that `rewrite` declares at the top of the file. */
export const DEFINITIONS: Record<string, string> = {
  "import.meta.url": "__atollUrl",
  "import.meta.filename": "__atollFile",
  "import.meta.dirname": "__atollFolder",
  __filename: "__atollFile",
  __dirname: "__atollFolder",
  "import.meta.resolve": "__atollOwn.resolve",
  "require.resolve": "__atollOwn.require.resolve",
};

/** A call of `require` or `import` begins at or just before this byte of this line, and is left to run time. */
export interface LateCall {
  line: number;
  column: number;
}

const NEEDS_PATHS = /import\.meta|__dirname|__filename/;
const NEEDS_RESOLVE = /\b(?:meta|require)\s*\??\.\s*resolve\b/;
const STRICT = /^(?:\s|\/\/.*|\/\*(?:[^*]|\*(?!\/))*\*\/)*(["'])use strict\1/;
const MODULE_SYNTAX = /^\s*(?:import|export)\s*[\w{*"']|\bimport\s*[(.]/m;
/** The bundler takes along every file that such a call could mean. */
const PATTERN_CALL = /\b(?:require|import)(?=\s*\(\s*(?:`\.\.?\/[^`]*\$\{|(["'])\.\.?\/[^"'\n]*\1\s*\+))/g;
const LINES = /(?<=\r\n|\r(?!\n)|[\n\u2028\u2029])/;

/**
 * Gives the source with what it needs to find its neighbours, or undefined if it needs nothing. Line numbers stay. With
 * `noPatterns`, a call such as import(`./${name}`) is left to run time too.
 */
export function rewrite(source: string, path: string, calls: LateCall[], noPatterns: boolean): string | undefined {
  const patterns = noPatterns && source.search(PATTERN_CALL) >= 0;
  const needsOwn = calls.length > 0 || patterns || NEEDS_RESOLVE.test(source);
  if (!needsOwn && !NEEDS_PATHS.test(source)) return undefined;
  const [url, file, folder] = [pathToFileURL(path).href, path, dirname(path)].map((text) => JSON.stringify(text));
  const paths = `var __atollUrl = ${url}, __atollFile = ${file}, __atollFolder = ${folder};`;
  const head = (own: boolean): string => paths + (own ? `var __atollOwn = ${ownModulesOf(path)};` : "");
  // The bundler found the calls in the file as it is without them.
  const shift = NEEDS_PATHS.test(source) || NEEDS_RESOLVE.test(source) ? head(NEEDS_RESOLVE.test(source)) : "";
  const text = redirect(shift + withoutHashbang(source), calls).slice(shift.length);
  return head(needsOwn) + (patterns ? text.replace(PATTERN_CALL, "__atollOwn.$&") : text);
}

function redirect(source: string, calls: LateCall[]): string {
  const lines = calls.length > 0 ? source.split(LINES) : [source];
  for (const { line, column } of calls.toSorted((a, b) => b.column - a.column)) {
    const bytes = Buffer.from(lines[line - 1] ?? "");
    const [before, after] = [bytes.toString("utf8", 0, column), bytes.toString("utf8", column)];
    lines[line - 1] = /^(?:require|import)\b/.test(after)
      ? `${before}__atollOwn.${after}`
      : before.replace(/(?<![.\w])(?:require|import)\s*\(\s*$/, "__atollOwn.$&") + after;
  }
  return lines.join("");
}

/**
 * Gives a module that runs a CommonJS file outside strict mode, which a bundle is in as a whole. It gives undefined for any
 * other file.
 */
export async function wrapSloppy(
  given: string,
  path: string,
  build: typeof esbuild.build,
): Promise<string | undefined> {
  const source = withoutHashbang(given);
  if (!/^\.c?js$/.test(extname(path)) || STRICT.test(source.slice(0, 20_000))) return undefined;
  if (MODULE_SYNTAX.test(source) || source.search(PATTERN_CALL) >= 0) return undefined;
  const scanned = await build({
    stdin: { contents: source },
    ...{ bundle: true, external: ["*"], platform: "node", format: "cjs", write: false, metafile: true },
    logLevel: "silent",
  }).catch(() => undefined);
  const [input] = Object.values(scanned?.metafile?.inputs ?? {});
  if (!input || (input.format !== "cjs" && extname(path) !== ".cjs")) return undefined;
  const names = new Set(
    input.imports.filter(({ kind }) => kind === "require-call").map(({ path }) => JSON.stringify(path)),
  );
  // Within `try`, a module that is not there is no error until it is asked for, as in Node.
  const bundled = [...names].map((name) => `[${name}]() { try { return require(${name}); } catch (e) { throw e; } }`);
  return `${ownModulesOf(path)}.runSloppy(module, ${JSON.stringify(source)}, { ${bundled.join(", ")} });`;
}

export function ownModulesOf(path: string): string {
  const places = [path, dirname(path), pathToFileURL(path).href].map((text) => JSON.stringify(text));
  return `globalThis.${MODULES_GLOBAL}(${places.join(", ")})`;
}

function withoutHashbang(source: string): string {
  return source.replace(/^\uFEFF?(#!)?/, (_, hashbang) => (hashbang ? "//" : ""));
}
