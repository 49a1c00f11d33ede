import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { unpack } from "../../../cluster/launch/agent/unpack.js";
import { makeRuntimePackage } from "../../../cluster/launch/runtime-package.js";
import { scratchFolder } from "../../support/scratch.js";

const manifest = (...names: string[]): string =>
  JSON.stringify({ dependencies: Object.fromEntries(names.map((name) => [name, "*"])) });

/** These files lie as npm installs them: packages beside atoll, and a second version of one nested. */
const INSTALLED = {
  "node_modules/atoll-ga/package.json": manifest("a", "b", "esbuild"),
  "node_modules/atoll-ga/bin/atoll.js": 'console.log(require("a"), require("b"))',
  "node_modules/atoll-ga/dist/launch-agent.cjs": "",
  "node_modules/a/package.json": manifest("b", "c"),
  "node_modules/a/index.js": 'module.exports = require("b") + require("c")',
  "node_modules/a/node_modules/b/package.json": manifest(),
  "node_modules/a/node_modules/b/index.js": 'module.exports = "old"',
  "node_modules/b/package.json": manifest(),
  "node_modules/b/index.js": 'module.exports = "new"',
  "node_modules/c/package.json": manifest("a", "b"),
  "node_modules/c/index.js": 'module.exports = require("b")',
};
const packageOf = (files: Record<string, string>) =>
  makeRuntimePackage(join(scratchFolder(files), "node_modules/atoll-ga"));

test("each package finds on a host the version that it found here", () => {
  const build = join(scratchFolder(), "build");
  unpack(packageOf(INSTALLED).packed(), build);
  expect(execFileSync(process.execPath, [join(build, "bin/atoll.js")], { encoding: "utf8" })).toBe("oldnew new\n");
});

test("a build is known by its content, not by its place", () => {
  expect(packageOf(INSTALLED).id).toBe(packageOf(INSTALLED).id);
  expect(packageOf({ ...INSTALLED, "node_modules/c/index.js": "" }).id).not.toBe(packageOf(INSTALLED).id);
});

test("no native code travels", () => {
  const build = join(scratchFolder(), "build");
  unpack(makeRuntimePackage().packed(), build);
  const paths = readdirSync(build, { recursive: true, encoding: "utf8" });
  expect(paths.filter((path) => /\.node$|node_modules.(esbuild|msgpackr-extract)/.test(path))).toEqual([]);
});
