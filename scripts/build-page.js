// Builds the script and the style sheet that go into every report and the dashboard.
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

export async function buildPage() {
  const { metafile } = await build({
    entryPoints: [
      { in: "report/browser/main.ts", out: "page" },
      { in: "report/browser/page.css", out: "page" },
    ],
    outdir: "dist",
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2023",
    metafile: true,
    logLevel: "warning",
  });
  const script = readFileSync("dist/page.js", "utf8");
  writeFileSync("dist/page.js", `/*!\n${licences(metafile.outputs["dist/page.js"].inputs)}*/\n${script}`);
}

/** A report is a copy of these packages, so it carries their notices. */
function licences(inputs) {
  const folders = Object.keys(inputs).flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  const notice = (folder) => `${folder.replace(/^.*node_modules\//, "")}\n${readFileSync(`${folder}/LICENSE`, "utf8")}`;
  // A browser hashes the script after it has turned CR LF into LF.
  return [...new Set(folders)].map(notice).join("\n").replaceAll("\r", "");
}
