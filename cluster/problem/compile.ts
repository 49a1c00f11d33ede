import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, parse, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildFailure, Loader, Plugin } from "esbuild";
import { badValue, InputError } from "../../src/errors.js";
import { readDataFile } from "../data/file.js";
import { shortPath } from "../data/short-path.js";
import { LIBRARY_GLOBAL } from "./bundle-format.js";

export const MAX_BUNDLE_BYTES = 64 * 2 ** 20;

const LOADERS: Record<string, Loader> = {
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".js": "js",
  ".mjs": "js",
  ".cjs": "js",
};

/** Compiles a problem file and all that it imports into one ES module that runs on any node. */
export async function compileProblem(file: string): Promise<string> {
  if (typeof file !== "string" || !(Object.hasOwn(LOADERS, extname(file)) || isJson(file))) {
    throw badValue("the problem file", file, "a TypeScript, JavaScript or JSON file");
  }
  const path = resolve(file);
  const bytes = readDataFile(path, `the problem file ${file}`);
  refuseLarge(file, bytes.length);
  if (isJson(file)) return (await import("./json.js")).moduleFromJson(bytes, file);
  // Importing it as an ES module would have Node scan all its source for exports first.
  const { build } = createRequire(import.meta.url)("esbuild") as typeof import("esbuild");
  const { root } = parse(path);
  const { outputFiles } = await build({
    entryPoints: [path],
    absWorkingDir: root,
    outfile: resolve(root, "problem.mjs"),
    write: false,
    bundle: true,
    platform: "node",
    format: "esm",
    target: "node20",
    sourcemap: "inline",
    sourcesContent: false,
    sourceRoot: pathToFileURL(root).href,
    logLevel: "silent",
    // CommonJS packages call require for Node's own modules.
    banner: {
      js: `import { createRequire as __atollRequire } from "node:module"; const require = __atollRequire(${JSON.stringify(path)});`,
    },
    define: {
      "import.meta.url": "__atollUrl",
      "import.meta.filename": "__atollFile",
      "import.meta.dirname": "__atollFolder",
      __filename: "__atollFile",
      __dirname: "__atollFolder",
    },
    plugins: [nodesOwnLibrary, nativeAddOns, originalPaths],
  }).catch((failure: BuildFailure) => {
    throw explain(failure, root);
  });
  refuseLarge(file, outputFiles[0].contents.length);
  return outputFiles[0].text;
}

function isJson(file: string): boolean {
  return extname(file).toLowerCase() === ".json";
}

function refuseLarge(file: string, bytes: number): void {
  if (bytes <= MAX_BUNDLE_BYTES) return;
  throw new InputError(
    `${file} is ${Math.ceil(bytes / 2 ** 20)} MB with its imports, but must be at most ${MAX_BUNDLE_BYTES / 2 ** 20} MB: ` +
      "read large data with input.table or input.text",
  );
}

function explain(failure: BuildFailure, root: string): Error {
  const [first] = failure.errors ?? [];
  if (!first) return failure;
  const { location, text } = first;
  const place = location && `${shortPath(resolve(root, location.file))} line ${location.line}: `;
  const advice = text.startsWith("Could not resolve")
    ? "; check the path, or install the package beside the problem"
    : "";
  return new InputError(`${place ?? ""}${text}${advice}`, { cause: failure });
}

/** A problem needs no `node_modules` beside it to import `atoll-ga`. */
const nodesOwnLibrary: Plugin = {
  name: "atoll-ga",
  setup(build) {
    build.onResolve({ filter: /^atoll-ga$/ }, ({ path }) => ({ path, namespace: "node" }));
    build.onLoad({ filter: /^/, namespace: "node" }, () => ({
      contents: `module.exports = globalThis.${LIBRARY_GLOBAL};`,
    }));
  },
};

/** Native add-ons cannot travel. They are loaded from the same path on each node, and a node that lacks one says so. */
const nativeAddOns: Plugin = {
  name: "native add-ons",
  setup(build) {
    build.onResolve({ filter: /^\..*\.node$/ }, ({ path, resolveDir }) => ({
      path: resolve(resolveDir, path),
      namespace: "add-on",
    }));
    build.onLoad({ filter: /^/, namespace: "add-on" }, ({ path }) => ({
      contents: `process.dlopen(module, ${JSON.stringify(path)});`,
    }));
  },
};

/** Tells each file where it was, so that it can find what lies beside it on a machine that has that. */
const originalPaths: Plugin = {
  name: "original paths",
  setup(build) {
    build.onLoad({ filter: /\.[cm]?[jt]s$/, namespace: "file" }, ({ path }) => {
      const source = readFileSync(path, "utf8");
      if (!/import\.meta|__dirname|__filename/.test(source)) return undefined;
      const [url, file, folder] = [pathToFileURL(path).href, path, dirname(path)].map((text) => JSON.stringify(text));
      // The paths go on the first line, so that line numbers stay.
      const paths = `var __atollUrl = ${url}, __atollFile = ${file}, __atollFolder = ${folder};`;
      return {
        contents: paths + source.replace(/^\uFEFF?(#!)?/, (_, hashbang) => (hashbang ? "//" : "")),
        loader: LOADERS[extname(path)],
      };
    });
  },
};
