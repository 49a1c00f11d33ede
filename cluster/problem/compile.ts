import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { extname, parse, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildFailure, Loader, OnLoadArgs, OutputFile, Plugin } from "esbuild";
import { badValue, InputError } from "../../src/errors.js";
import { readDataFile } from "../data/file.js";
import { shortPath } from "../data/short-path.js";
import { LIBRARY_GLOBAL } from "./bundle-format.js";
import { DEFINITIONS, type LateCall, ownModulesOf, rewrite, wrapSloppy } from "./rewrite.js";

export const MAX_BUNDLE_BYTES = 64 * 2 ** 20;

const LOADERS: Record<string, Loader> = {
  ".ts": "ts",
  ".mts": "ts",
  ".cts": "ts",
  ".js": "js",
  ".mjs": "js",
  ".cjs": "js",
};

/** These are esbuild's names for a call of `import` or `require` with a module that is computed. */
const UNKNOWN_MODULES = ["unsupported-dynamic-import", "unsupported-require-call"];

/** A build that failed has no files. */
type Outcome = Pick<BuildFailure, "errors" | "warnings"> & { outputFiles?: OutputFile[] };

/** Compiles a problem file and all that it imports into one ES module that runs on any node. */
export async function compileProblem(file: string): Promise<string> {
  if (typeof file !== "string" || !(Object.hasOwn(LOADERS, extname(file)) || isJson(file))) {
    const way = "to describe a program of another kind, begin with `atoll init problem.json --template simulator`";
    throw badValue("the problem file", file, `a TypeScript, JavaScript or JSON file: ${way}`);
  }
  const path = resolve(file);
  const bytes = readDataFile(path, `the problem file ${file}`);
  refuseLarge(file, bytes.length);
  if (isJson(file)) return (await import("./json.js")).moduleFromJson(bytes, file);
  const code = await bundle(path);
  refuseLarge(file, code.contents.length);
  return code.text;
}

/** A first try finds the calls whose modules cannot be known beforehand, and a second leaves those to run time. */
async function bundle(path: string): Promise<OutputFile> {
  const { root } = parse(path);
  const sloppy = new Map<string, Promise<string | undefined>>();
  const first = await build(path, sources(sloppy, new Map(), false));
  const calls = lateCalls(first, root);
  let last = calls.size > 0 ? await build(path, sources(sloppy, calls, false)) : first;
  // A pattern may have brought in files that are no modules, and that the problem never asks for.
  if (!last.outputFiles) last = await build(path, sources(sloppy, calls, true));
  if (last.outputFiles) return last.outputFiles[0];
  throw explain(last as BuildFailure, root);
}

function build(path: string, plugin: Plugin): Promise<Outcome> {
  const { root } = parse(path);
  return esbuild()
    .build({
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
      logOverride: Object.fromEntries(UNKNOWN_MODULES.map((id) => [id, "warning" as const])),
      // CommonJS packages call require for Node's own modules.
      banner: {
        js: `import { createRequire as __atollRequire } from "node:module"; const require = __atollRequire(${JSON.stringify(path)});`,
      },
      define: DEFINITIONS,
      plugins: [nodesOwnLibrary, nativeAddOns, plugin],
    })
    .catch((failure: BuildFailure) => (failure.errors ? failure : Promise.reject(failure)));
}

/** Importing esbuild as an ES module would have Node scan all its source for exports first. */
const esbuild = (): typeof import("esbuild") => createRequire(import.meta.url)("esbuild");

/** Finds the calls that name no fixed module, and those of a package for a module that it may well never need. */
function lateCalls({ errors, warnings }: Outcome, root: string): Map<string, LateCall[]> {
  const calls = new Map<string, LateCall[]>();
  for (const { id, text, location } of [...warnings, ...errors]) {
    const optional = text.startsWith("Could not resolve") && location?.file.includes("node_modules/");
    if (!location || !(optional || UNKNOWN_MODULES.includes(id))) continue;
    const file = resolve(root, location.file);
    calls.set(file, [...(calls.get(file) ?? []), location]);
  }
  return calls;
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
    const load = ({ path }: OnLoadArgs) => ({ contents: `process.dlopen(module, ${JSON.stringify(path)});` });
    build.onLoad({ filter: /^/, namespace: "add-on" }, load);
    // A package for one platform may have an add-on as its main file.
    build.onLoad({ filter: /\.node$/, namespace: "file" }, load);
  },
};

/** Tells each file where it was, so that it can find what lies beside it on a machine that has that. */
function sources(
  sloppy: Map<string, Promise<string | undefined>>,
  calls: Map<string, LateCall[]>,
  noPatterns: boolean,
): Plugin {
  return {
    name: "sources",
    setup(build) {
      build.onLoad({ filter: /\.[cm]?[jt]s$/, namespace: "file" }, async ({ path }) => {
        const source = readFileSync(path, "utf8");
        // This package finds an add-on by the stack of its caller, who must therefore stay in its own file.
        if (/\brequire\(["']bindings["']\)/.test(source) && path.includes("node_modules"))
          return { contents: `module.exports = ${ownModulesOf(path)}.require(${JSON.stringify(path)});` };
        if (!sloppy.has(path)) sloppy.set(path, wrapSloppy(source, path, esbuild().build));
        const contents = (await sloppy.get(path)) ?? rewrite(source, path, calls.get(path) ?? [], noPatterns);
        return contents === undefined ? undefined : { contents, loader: LOADERS[extname(path)] };
      });
    },
  };
}
