// Builds dist/. It is bundled because hundreds of small modules, most of them zod's, take several times as long to load
// as a few large ones.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { buildPage } from "./build-page.js";
import { buildWorker } from "./build-worker.js";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
const external = Object.keys(dependencies).filter((name) => name !== "zod");
const shared = {
  bundle: true,
  platform: "node",
  target: "node20",
  logLevel: "warning",
  // A problem's own modules are imported by names that only a run knows.
  logOverride: { "unsupported-dynamic-import": "silent" },
};
await build({
  entryPoints: {
    index: "src/index.ts",
    cluster: "cluster/index.ts",
    cli: "cli/main.ts",
  },
  outdir: "dist",
  ...shared,
  splitting: true,
  format: "esm",
  external,
});
const commonJs = {
  ...shared,
  external,
  banner: { js: '"use strict"; const __ownUrl = require("node:url").pathToFileURL(__filename).href;' },
  define: { "import.meta.url": "__ownUrl" },
};
// A Node that cannot require an ES module gets this. Both entry points are in one file, so that they share their classes.
await build({
  stdin: {
    contents: 'exports.index = () => require("./src/index.ts"); exports.cluster = () => require("./cluster/index.ts");',
    resolveDir: ".",
  },
  outfile: "dist/commonjs.cjs",
  ...commonJs,
});
for (const name of ["index", "cluster"])
  writeFileSync(`dist/${name}.cjs`, `module.exports = require("./commonjs.cjs").${name}();\n`);
await build({ entryPoints: ["cluster/node/supervisor-entry.ts"], outfile: "dist/supervisor.cjs", ...commonJs });
await buildWorker(shared, external);
await buildPage();
// The agent is one script with no imports, because `atoll launch` sends it to hosts that have nothing but Node.
await build({
  entryPoints: ["cluster/launch/agent/main.ts"],
  outfile: "dist/launch-agent.cjs",
  ...shared,
});
copyFileSync("node_modules/zod/LICENSE", "dist/zod-LICENSE");
