import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { SpeedupReport } from "../../report/speedup/format.js";
import { atoll, ownCluster, startAtoll } from "../support/atoll.js";
import { scratchFolder } from "../support/scratch.js";

const PROBLEM = `export default (input) => ({
  genome: { type: "real", length: input.param("genes", 2), lower: 0, upper: input.table("data").numbers("top")[0] },
  fitness: (x) => (console.log("noise"), x[0]),
  settings: { population: 10, generations: 2 },
});`;
const OWN = ["speedup", "mine.ts", "--data", "data=top.csv", "--param", "genes=3", "--repeats", "1"];
const ownFolder = (): string => scratchFolder({ "mine.ts": PROBLEM, "top.csv": "top\n5\n" });

const savedIn = (cwd: string, name = "speedup.json"): SpeedupReport =>
  JSON.parse(readFileSync(join(cwd, name), "utf8"));

test("Ctrl-C keeps the runs that are done, the same command continues, and another design is refused", async () => {
  const cwd = scratchFolder();
  const args = ["speedup", "--workers", "2", "--generations", "2", "--repeats", "1", "--population", "20"];
  const first = startAtoll(args, { cwd });
  await first.says("1/4");
  const stopped = await first.kill("SIGINT");
  expect(stopped).toMatchObject({ status: 130, stderr: expect.stringMatching(/^Estimated time: /) });
  const half = savedIn(cwd);
  expect(half.complete).toBe(false);

  const other = await atoll([...args, "--seed", "2"], { cwd });
  expect(other).toMatchObject({ status: 2, stderr: expect.stringContaining("another design (seed: 1 there, 2 here)") });
  expect(savedIn(cwd)).toEqual(half);

  const { status, stdout } = await atoll(args, { cwd });
  const whole = savedIn(cwd);
  expect([status, whole.complete, whole.runs.length]).toEqual([0, true, 4]);
  expect(whole.runs.slice(0, half.runs.length)).toEqual(half.runs);
  expect(stdout).toMatch(/master-slave.*efficiency.*serial fraction f.*1\/f.*whole evaluations.*islands/s);
  expect(readdirSync(cwd)).toEqual(["speedup.csv", "speedup.html", "speedup.json"]);
});

test("a problem file is measured with its inputs, and after an edit only --fresh replaces the study", async () => {
  const cwd = ownFolder();
  const args = [...OWN, "--workers", "1,2", "--json"];
  const report: SpeedupReport = JSON.parse((await atoll(args, { cwd })).stdout);
  expect(report).toEqual(savedIn(cwd, "speedup-mine.json"));
  expect(report).toMatchObject({ format: 1, complete: true, series: [{ mode: "master-slave", paperF: null }] });
  expect(report.runs[0].evaluations).toBe(report.runs[1].evaluations);

  appendFileSync(join(cwd, "top.csv"), "6\n");
  expect(await atoll(args, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining("data has changed") });
  expect((await atoll([...args, "--fresh"], { cwd })).status).toBe(0);
  expect(savedIn(cwd, "speedup-mine.json").design.digest).not.toBe(report.design.digest);
});

test("on a cluster a study goes up to the workers that are there, and more are refused", async () => {
  const { server } = await ownCluster([2]);
  const cwd = ownFolder();
  const greedy = await atoll(["speedup", "--server", server], { cwd });
  expect(greedy).toMatchObject({ status: 2, stderr: expect.stringMatching(/needs 16 workers, but .* has 2/) });
  const { stdout } = await atoll([...OWN, "--server", server, "--json"], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({ complete: true, design: { workers: [1, 2] } });
});

test("with --parallel auto each count of workers has its own width, and runs on until it has the score of one", async () => {
  const cwd = scratchFolder({
    "p.ts": `export default {
      genome: { type: "real", length: 2, lower: 0, upper: 1 }, fitness: ([a, b]) => a + b,
      settings: { algorithm: "de", maxEvaluations: 10, population: 10 },
    };`,
  });
  const args = ["speedup", "p.ts", "--parallel", "auto", "--workers", "2", "--repeats", "1"];
  await atoll(args, { cwd });
  const first = savedIn(cwd, "speedup-p.json");
  expect(first.runs.map(({ parallel }) => parallel)).toEqual([undefined, 4]);
  expect(first.runs[0].secondsToScore).toBeGreaterThan(0);

  // Ten evaluations do not reach this score.
  const serial = { ...first.runs[0], score: 1.999, seconds: 50, secondsToScore: 50 };
  writeFileSync(join(cwd, "speedup-p.json"), JSON.stringify({ ...first, runs: [serial] }));
  const { stdout } = await atoll(args, { cwd });
  const [, wide] = savedIn(cwd, "speedup-p.json").runs;
  expect(wide.score).toBeLessThan(1.999);
  expect(wide.secondsToScore).toBeGreaterThan(0);
  expect(stdout).toMatch(/master-slave\n +One worker reaches its best score in 50 s, and 2 workers.*to the score/s);
});
