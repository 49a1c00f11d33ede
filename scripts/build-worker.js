// Builds what a worker loads. Every thread loads it anew, so it is one script, which V8 can take from its code cache.
import { copyFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** Every worker needs these packages, and finding each on disk would take longer than running it. */
const BUNDLED = { msgpackr: "LICENSE", "fastest-levenshtein": "LICENSE.md" };

const handedImport = {
  name: "handed-import",
  setup: (bundler) =>
    bundler.onLoad({ filter: /import-module\.ts$/ }, () => ({ contents: "export const importModule = __import;" })),
};

export async function buildWorker(shared, external) {
  await build({ entryPoints: ["cluster/worker/start.ts"], outfile: "dist/thread.cjs", ...shared });
  const { metafile, outputFiles } = await build({
    entryPoints: ["cluster/worker/entry.ts"],
    outfile: "dist/worker.cjs",
    ...shared,
    external: external.filter((name) => !(name in BUNDLED)),
    // This entry point has no native add-on, which each thread would have to load.
    alias: { msgpackr: "msgpackr/pack" },
    plugins: [handedImport],
    banner: {
      js: '(function (require, __filename, __import) { "use strict"; const __ownUrl = require("node:url").pathToFileURL(__filename).href;',
    },
    footer: { js: "})" },
    define: { "import.meta.url": "__ownUrl" },
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    write: false,
  });
  const direct = metafile.outputs["dist/worker.cjs"].imports.find(({ kind }) => kind === "dynamic-import");
  if (direct) throw new Error(`a worker must import ${direct.path} through cluster/problem/import-module.ts`);
  // One character beyond Latin-1, which esbuild leaves in a regular expression, would double the text in each thread.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync("dist/worker.cjs", outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped));
  for (const [name, file] of Object.entries(BUNDLED))
    copyFileSync(`node_modules/${name}/${file}`, `dist/${name}-LICENSE`);
}
