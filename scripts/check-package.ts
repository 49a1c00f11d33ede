// npm run check-package: installs atoll outside the checkout, from its tarball and from git, and uses it there.
import assert from "node:assert/strict";
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { fromRoot } from "./bench/measure.js";

const PROGRAM = `import { defineProblem, optimize, type Result } from "atoll-ga";
import { run } from "atoll-ga/cluster";

const problem = defineProblem({ genome: { type: "binary", length: 8 }, fitness: (x) => x.filter((bit) => bit > 0).length });
const here: Result = await optimize(problem, { seed: 1 });
const there: Result = await run("problem.ts", { seed: 1 });
console.log(here.best.fitness, there.best.genes.length);
`;
const SHIPPED = /^(bin|dist|docs|examples)\/|^(package\.json|README\.md|ARCHITECTURE\.md|LICENSE)$/;

const scratch = mkdtempSync(join(tmpdir(), "atoll-"));
const children: ChildProcess[] = [];
const output = (cwd: string, program: string, ...args: string[]): string =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });

async function check(name: string, source: string): Promise<void> {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  output(cwd, "npm", "install", "--no-audit", "--no-fund", source, "typescript", "@types/node@20");
  output(cwd, "npm", "install", "--no-audit", "--no-fund", "--no-bin-links", "typescript-5@npm:typescript@5");
  const installed = readdirSync(join(cwd, "node_modules/atoll-ga"), { recursive: true, withFileTypes: true });
  const paths = installed
    .filter((entry) => entry.isFile())
    .map(({ path, name }) => join(path, name).split("atoll-ga/")[1]);
  assert.deepEqual(
    paths.filter((path) => !path.startsWith("node_modules/") && (!SHIPPED.test(path) || /\.test\.|\.atoll/.test(path))),
    [],
  );

  const bin = join(cwd, "node_modules/.bin/atoll");
  const best = (...args: string[]): unknown =>
    JSON.parse(output(cwd, bin, "run", "problem.ts", "--seed", "1", "--json", ...args)).best;
  const start = (...args: string[]): ChildProcess => children[children.push(spawn(bin, args, { cwd })) - 1];
  output(cwd, "npx", "atoll", "init");
  const onThreads = best("--name", "first");
  output(cwd, bin, "broker", "--install");
  const [announced] = await once(start("broker", "--port", "0", "--json").stdout as NodeJS.ReadableStream, "data");
  const { url } = JSON.parse(announced);
  start("node", "--server", url);
  assert.deepEqual(best("--server", url, "--min-nodes", "1"), onThreads);
  output(cwd, bin, "report", "first", "--out", "report.html");
  assert.match(readFileSync(join(cwd, "report.html"), "utf8"), /<html/i);

  writeFileSync(join(cwd, "program.ts"), PROGRAM);
  output(cwd, "npx", "tsc", "--strict", "--module", "nodenext", "--target", "es2022", "--types", "node", "program.ts");
  assert.equal(output(cwd, process.execPath, "program.js"), "8 2\n");
  // TypeScript 7 no longer has the resolution that older projects use.
  writeFileSync(join(cwd, "older.cts"), PROGRAM.replace(/^const here.*/ms, "(async () => {\n$&})();"));
  for (const [module, resolution] of [
    ["node16", "node16"],
    ["commonjs", "node10"],
  ]) {
    const flags = ["--module", module, "--moduleResolution", resolution, "--target", "es2022", "--esModuleInterop"];
    output(cwd, process.execPath, "node_modules/typescript-5/bin/tsc", "--strict", ...flags, "older.cts");
    assert.equal(output(cwd, process.execPath, "--no-experimental-require-module", "older.cjs"), "8 2\n");
  }
  console.log(`From ${name}: ${paths.length} files; init, run, a cluster, report and both entry points work.`);
}

try {
  const tarball = output(fromRoot(""), "npm", "pack", "--silent", "--pack-destination", scratch)
    .trim()
    .split("\n")
    .at(-1);
  await check("npm-pack", join(scratch, tarball ?? ""));
  await check("git", `git+${pathToFileURL(fromRoot("").replace(/\/$/, ""))}`);
} finally {
  await Promise.all(children.map((child) => child.kill() && once(child, "close")));
  rmSync(scratch, { recursive: true, force: true });
}
