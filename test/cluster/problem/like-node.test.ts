import { execFileSync } from "node:child_process";
import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { optimize } from "atoll-ga";
import { loadProblem, run } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { fromRoot } from "../../support/atoll.js";
import { scratchFolder } from "../../support/scratch.js";

const SLOPPY = `#!/usr/bin/env node
  counter = 010; with ({ more: require("./more") }) counter += more;
  module.exports = [counter, (function () { return this === globalThis; })()];
  if (counter < 0) require("not-installed");`;

const FILES = {
  "problem.mjs": `import sloppy from "sloppy"; import strict from "strict"; import lib from "./lib/index.mjs";
    import { xxh32 } from "@node-rs/xxhash";
    const found = [sloppy, strict, lib, xxh32("atoll")];
    export default { genome: { type: "binary", length: 1 }, fitness: () => 1, describe: () => found };`,
  "node_modules/sloppy/index.js": SLOPPY,
  "node_modules/sloppy/more.js": "module.exports = 1;",
  "node_modules/strict/index.js": `"use strict"; const name = "./sub/" + "é".slice(1) + "x.json"; /* é */ exports.x = require(name);
    exports.path = require.resolve("./sub/x.json"); exports.never = () => require("not-installed");`,
  "node_modules/strict/sub/x.json": "5",
  "node_modules/modern/package.json": '{ "type": "module", "exports": { "import": "./m.js" } }',
  "node_modules/modern/m.js": "export default 6;",
  "lib/index.mjs": `const load = async (name) => (await import(name)).default; const model = "a.mjs";
    export default [await load("./models/a.mjs"), await load("modern"), (await import(\`./models/\${model}\`)).default,
      import.meta.resolve("./models/a.mjs"), import.meta.resolve("modern")];`,
  "lib/models/a.mjs": "export default 7;",
  "lib/models/notes.md": "# Models",
};

test("a problem that plain Node can load gives the same in a run", async () => {
  const cwd = scratchFolder(FILES);
  symlinkSync(fromRoot("node_modules/@node-rs"), join(cwd, "node_modules/@node-rs"));
  const script = 'import("./problem.mjs").then((module) => console.log(JSON.stringify(module.default.describe())))';
  const plain = JSON.parse(execFileSync(process.execPath, ["-e", script], { cwd, encoding: "utf8" }));
  expect((await run(join(cwd, "problem.mjs"), { workers: 1, generations: 1 })).best.decoded).toEqual(plain);
});

test("sloppy CommonJS travels, and a module that is loaded by a variable is named where it is missing", async () => {
  const problem = `import sloppy from "sloppy"; const name = "./lib/models/a.mjs";
    export default { genome: { type: "binary", length: 1 }, fitness: () => sloppy[0], describe: () => import(name) };`;
  const cwd = scratchFolder({ ...FILES, "problem.mjs": problem });
  const onStart = () => rmSync(cwd, { recursive: true });
  const { best } = await run(join(cwd, "problem.mjs"), { workers: 2, mode: "master-slave", generations: 1, onStart });
  expect(best).toMatchObject({ fitness: 9, describeError: expect.stringMatching(/Cannot find module .*a\.mjs/) });
});

test("a throw in sloppy CommonJS names its file and line", async () => {
  const cwd = scratchFolder({ "p.cjs": "x = 1;\nthrow new Error('no');" });
  await expect(loadProblem(join(cwd, "p.cjs"))).rejects.toThrow(`threw Error: no (at ${cwd}/p.cjs:2)`);
});

test("optimize and run each show the way to the other", async () => {
  const problem = { genome: { type: "binary", length: 1 }, fitness: () => 1 };
  await expect(optimize(problem, { workers: 4 })).rejects.toThrow('call run("problem.ts", { workers: 4 })');
  await expect(optimize("problem.ts")).rejects.toThrow("call run(file, options)");
  await expect(run(problem)).rejects.toThrow(/make it the default export.*call optimize\(problem/);
});

test("a CommonJS project has the types, and can require both entry points where Node cannot require an ES module", () => {
  const cwd = scratchFolder({
    "node_modules/.keep": "",
    "main.cts": `import { InputError, optimize } from "atoll-ga"; import { run } from "atoll-ga/cluster";
      const best = optimize({ genome: { type: "binary", length: 3 }, fitness: (x) => x[0] }).then(({ best }) => best.fitness);
      const there = run("problem.cjs", { workers: 1, generations: 1 }).then(({ best }) => best.fitness);
      const refused = run("absent.js").catch((error) => error instanceof InputError);
      Promise.all([best, there, refused]).then((all) => console.log(all.join()));`,
    "problem.cjs": 'module.exports = { genome: { type: "binary", length: 1 }, fitness: () => 2 };',
  });
  symlinkSync(fromRoot(""), join(cwd, "node_modules/atoll-ga"));
  const types = ["--typeRoots", fromRoot("node_modules/@types"), "--types", "node", "--skipLibCheck"];
  execFileSync(fromRoot("node_modules/.bin/tsc"), ["--strict", "--module", "node16", ...types, "main.cts"], { cwd });
  const flags = process.features.require_module ? ["--no-experimental-require-module"] : [];
  expect(execFileSync(process.execPath, [...flags, "main.cjs"], { cwd, encoding: "utf8" })).toBe("1,2,true\n");
});
