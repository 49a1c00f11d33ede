import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadProblem, run } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { filesFor } from "../../cli/templates.js";
import { atoll } from "../support/atoll.js";
import { scratchFolder } from "../support/scratch.js";

const hasPython = spawnSync("python3", ["--version"]).status === 0;

test.for<[string, number, number]>([
  ["real", 0, 1e-4],
  ["integer", 0, 1e-3],
  ["binary", 25, 0],
  ["permutation", 305, 0],
  ["mixed", 0, 1e-3],
  ["program", 0, 1e-4],
])("the %s template runs as it is, and solves its problem", async ([template, optimum, within], { skip }) => {
  skip(template === "program" && !hasPython, "python3 is not installed");
  const folder = scratchFolder(Object.fromEntries(filesFor(template, "my $& problem.ts")));
  const { best } = await run(join(folder, "my $& problem.ts"), { seed: 1, workers: 1 });
  expect(Math.abs(best.fitness - optimum)).toBeLessThanOrEqual(within);
});

test("the objectives template prints the ends of its front, and the balanced choice", async () => {
  const cwd = scratchFolder(Object.fromEntries(filesFor("objectives", "can.ts")));
  const { stdout } = await atoll(["run", "can.ts", "--seed", "1", "--workers", "2", "--max-evaluations", "600"], {
    cwd,
  });
  expect(stdout).toMatch(
    /Front: \d+ trade-offs\n +metal +volume\n +lowest metal +85\.\d+ .*\n +highest volume .* 5026\.\d+\n +balanced /,
  );
  expect(stdout).toMatch(/Balanced choice\n +radius .*slenderness .*\(min 1\.2\)/s);
});

test("where the objectives agree, the summary says that there is nothing to trade off", async () => {
  const template = Object.fromEntries(filesFor("objectives", "can.ts"))["can.ts"];
  const cwd = scratchFolder({ "can.ts": template.replace('"maximize"', '"minimize"').replace("min: 1.2", "min: 0") });
  const { stdout } = await atoll(["run", "can.ts", "--seed", "1", "--workers", "1", "--max-evaluations", "200"], {
    cwd,
  });
  expect(stdout).toMatch(/Front: 1 genome\n.*nothing to trade off/);
});

test.skipIf(!hasPython)("the simulator template is TypeScript as well as JSON", async () => {
  const folder = scratchFolder(Object.fromEntries(filesFor("simulator", "my $& problem.ts")));
  const { fitness } = await loadProblem(join(folder, "my $& problem.ts"));
  const context = { random: () => 0.5, signal: new AbortController().signal, slot: 0 };
  expect(await fitness?.([1.3, 12], context)).toEqual({ drag: 1, lift: 1.56 });
});

test("init writes problem.ts, and never overwrites a file", async () => {
  const cwd = scratchFolder({ "sim-score.py": "mine" });
  expect(await atoll(["init"], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("atoll run problem.ts"),
  });
  for (const args of [[], ["sim.ts", "--template", "program"]]) {
    expect(await atoll(["init", ...args], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("exists already"),
    });
  }
  expect(readdirSync(cwd).sort()).toEqual(["problem.ts", "sim-score.py"]);
  expect(readFileSync(join(cwd, "sim-score.py"), "utf8")).toBe("mine");
});
