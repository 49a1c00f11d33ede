// Builds dist/. It is bundled because every worker thread loads it anew, and hundreds of small modules, most of them
// zod's, take several times as long to load as a few large ones.
import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";
import { buildPage } from "./build-page.js";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: {
    index: "src/index.ts",
    cluster: "cluster/index.ts",
    cli: "cli/main.ts",
    thread: "cluster/worker/entry.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: Object.keys(dependencies).filter((name) => name !== "zod"),
  logLevel: "warning",
});
await buildPage();
// The agent is one script with no imports, because `atoll launch` sends it to hosts that have nothing but Node.
await build({
  entryPoints: ["cluster/launch/agent/main.ts"],
  outfile: "dist/launch-agent.cjs",
  bundle: true,
  platform: "node",
  target: "node20",
  logLevel: "warning",
});
copyFileSync("node_modules/zod/LICENSE", "dist/zod-LICENSE");
