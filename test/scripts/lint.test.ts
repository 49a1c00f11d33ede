import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fromRoot } from "../support/atoll.js";
import { scratchFolder } from "../support/scratch.js";

/** Lints one file under the project's configuration, in a folder of its own. */
function lint(file: string, expression: string) {
  const cwd = scratchFolder({ [file]: `export const f = (x: number) => [x, ${expression}];\n` });
  for (const path of ["biome.json", "scripts/lint"]) cpSync(fromRoot(path), join(cwd, path), { recursive: true });
  const biome = fromRoot("node_modules/@biomejs/biome/bin/biome");
  const args = [biome, "lint", "--vcs-enabled=false", "--colors=off", file];
  return spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
}

test.each([
  ["src/islands/a.ts", "Date.now()", "the clock"],
  ["src/a.ts", "performance.now()", "the clock"],
  ["src/a.ts", "setTimeout(() => {}, x)", "timers"],
  ["src/a.ts", "globalThis.performance.now()", "through globalThis"],
  ["src/a.ts", "Math.random()", "seeded Random"],
  ["src/settings/resolve.ts", "new Date()", "the clock"],
  ["actors/a.ts", "performance.now()", "the clock"],
  ["actors/island/a.ts", "setInterval(() => {}, x)", "timers"],
  ["actors/a.ts", "Math.random()", "seeded Random"],
  ["src/a.ts", "x ** 2.7", "Use raise"],
  ["src/a.ts", "12 ** x", "Use raise"],
  ["src/a.ts", "(x **= 3)", "Use raise"],
  ["src/run/a.ts", "Math.pow(x, 3)", "Use raise"],
])("lint refuses %s with %s", (file, expression, message) => {
  const { status, stderr } = lint(file, expression);
  expect(stderr).toContain(message);
  expect(status).toBe(1);
});

test.each([
  ["src/a.ts", "2 ** x + (x + 1) ** 2"],
  ["src/run/a.ts", "setTimeout(() => performance.now(), x)"],
  ["src/run/native-power.ts", "x ** 2.7"],
  ["src/settings/resolve.ts", "Math.random()"],
])("lint allows %s with %s", (file, expression) => {
  expect(lint(file, expression).status).toBe(0);
});

test.each([
  ["files", { "src/a.ts": 'import "./b.js";', "src/b.ts": 'import type { A } from "./a.js";' }],
  ["folders", { "src/a/x.ts": 'import "../b/x.js";', "src/b/y.ts": 'import("../a/y.js");' }],
])("lint refuses a circle of imports among %s", (_, files) => {
  const args = [fromRoot("scripts/check-circles.js"), "src"];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: scratchFolder(files), encoding: "utf8" });
  expect(stderr).toContain("Imports form the circle src/");
  expect(status).toBe(1);
});
