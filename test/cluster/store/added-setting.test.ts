import { execFile } from "node:child_process";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { FileStore } from "../../../cluster/store/files.js";
import { RunRepository } from "../../../cluster/store/runs.js";
import { DECLARATIONS } from "../../../src/settings/declarations.js";
import { fromRoot } from "../../support/atoll.js";
import { scratchFolder } from "../../support/scratch.js";
import { callsIn, folderWith, readJson, STORED } from "./fixtures.js";

/** The next release has a setting that negates the goal and is on by default, and it has other defaults too. */
const EDITS: Record<string, [string | RegExp, string][]> = {
  "declarations.ts": [
    ["ADDED_SETTINGS = {", 'ADDED_SETTINGS = { flip: { ...setting(toggle, "flip the goal", true), before: false },'],
    [/(a pair is crossed", )0\.8/, "$10.3"],
  ],
  "local-search.ts": [["probability = 0.05", "probability = 0.5"]],
  "plan.ts": [["goal: goal as Goal", 'goal: settings.flip ? (goal === "minimize" ? "maximize" : "minimize") : goal']],
};

async function buildNextRelease(): Promise<string> {
  const root = scratchFolder();
  for (const name of ["bin", "package.json"]) cpSync(fromRoot(name), join(root, name), { recursive: true });
  symlinkSync(fromRoot("node_modules"), join(root, "node_modules"));
  const edit = ({ path }: { path: string }) => {
    let contents = readFileSync(path, "utf8");
    for (const [old, changed] of EDITS[path.split(/[\\/]/).at(-1) as string]) {
      expect(contents).toMatch(old);
      contents = contents.replace(old, changed);
    }
    return { contents, loader: "ts" as const };
  };
  const filter = /src.(settings.(declarations|local-search)|problem.plan)\.ts$/;
  await build({
    entryPoints: { cli: fromRoot("cli/main.ts"), thread: fromRoot("cluster/worker/entry.ts") },
    outdir: join(root, "dist"),
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    packages: "external",
    logLevel: "error",
    plugins: [{ name: "next release", setup: (builder) => builder.onLoad({ filter }, edit) }],
  });
  writeFileSync(join(root, "dist/thread.cjs"), 'import("./thread.js");');
  return join(root, "bin/atoll.js");
}

test("a release with one more setting and other defaults resumes older runs as they were", async () => {
  const bin = await buildNextRelease();
  const { cwd, env, json } = folderWith({ "ga-killed": "format-1/runs/files/ga-killed" });
  const next = async (...args: string[]) => {
    const where = { cwd, env: { ...process.env, ...env } };
    return JSON.parse(
      (await promisify(execFile)(process.execPath, [bin, ...args, "--workers", "1", "--json"], where)).stdout,
    );
  };
  const resumed = await next("resume", "ga-killed", "--generations", "50");
  expect(resumed).toMatchObject(readJson(STORED, "format-1/runs/expected.json").ga.resumed);
  expect(resumed.settings).toMatchObject({ flip: false, crossoverRate: 0.8 });
  expect(callsIn(cwd, "ga-killed")).toBeLessThan(resumed.evaluations);

  const run = ["run", fromRoot("examples/griewank.ts"), "--seed", "1", "--local-search", "--generations"];
  await json(...run, "10", "--name", "today", "--workers", "1");
  const { best, evaluations, goal } = await json(...run, "30", "--workers", "1");
  expect(await next("resume", "today", "--generations", "30")).toMatchObject({ best, evaluations });
  const fresh = await next(...run, "2");
  expect(fresh.settings).toMatchObject({ flip: true, crossoverRate: 0.3, localSearch: { probability: 0.5 } });
  expect(fresh.goal).not.toBe(goal);
});

test("every setting has a value in a run of the first release", async () => {
  const repository = new RunRepository(new FileStore(join(STORED, "format-1/runs/files")));
  const { settings } = await repository.outline((await repository.find("ga-paused")).record);
  expect(Object.keys(DECLARATIONS).filter((name) => settings[name] === undefined)).toEqual([]);
});
