import { optimize } from "atoll-ga";
import { loadProblem, resume, run } from "atoll-ga/cluster";
import { afterAll, beforeAll, expect, test } from "vitest";
import { repeatable } from "../src/problems.js";
import { atoll, type Cluster, fromRoot, PATIENTLY, startAtoll, startCluster } from "../support/atoll.js";
import { GATED, gateIn, undisturbed } from "../support/gated.js";
import { scratchFolder } from "../support/scratch.js";

const PROBLEM = fromRoot("test/pinned/problem.js");
const CASES = [
  ...["real", "mixed", "integer", "binary", "permutation"].flatMap((type) => [["ga", type], ["auto", type]]),
  ...["real", "mixed"].flatMap((type) => [["de", type], ["cmaes", type]]),
].map(([algorithm, type], i) => ({ algorithm, type, i }));

let cluster: Cluster;
beforeAll(async () => {
  cluster = await startCluster([2, 1]);
});
afterAll(() => cluster.stop());

test.each(CASES)("$algorithm on $type genes gives one result on any workers, and when it is resumed", async ({ algorithm, type, i }) => {
  const params = { type, constrained: i % 3 === 0 };
  const settings = { algorithm, seed: 2, parallel: 13, islands: 2, population: 24, migrationInterval: 2, generations: 9 };
  const expected = repeatable(await optimize(await loadProblem(PROBLEM, { params }), settings));
  const [first, second] = i % 4 < 2 ? ["islands", "master-slave"] : ["master-slave", "islands"];
  const { server } = cluster;
  await run(PROBLEM, { ...settings, generations: 4, params, server, name: `case-${i}`, mode: first, workers: 2 });
  expect(repeatable(await resume(`case-${i}`, { server, generations: 9, mode: second, workers: 3 }))).toStrictEqual(expected);
});

test("auto picks parallel from the workers, and the number gives the result again", async () => {
  const settings = { seed: 1, generations: 3 };
  const picked = await run(PROBLEM, { ...settings, parallel: "auto", concurrency: 2, server: cluster.server, minNodes: 2 });
  expect(picked.settings.parallel).toBe(12);
  expect(repeatable(picked)).toStrictEqual(repeatable(await optimize(await loadProblem(PROBLEM), { ...settings, parallel: 12 })));
});

test("a run that is killed goes on with the parallel that it picked, on other workers", async () => {
  const cwd = scratchFolder({ gate: "" });
  const gate = gateIn(cwd);
  const flags = ["--parallel", "auto", "--workers", "3", "--generations", "60", "--name", "killed", ...gate.flags];
  const running = startAtoll(["run", GATED, ...flags], { cwd });
  await running.says("seed 5, parallel 6");
  await expect.poll(() => running.output.stderr, PATIENTLY).toMatch(/generation [1-9]/);
  running.child.kill("SIGKILL");
  await running.ended;
  gate.open();
  const { stdout } = await atoll(["resume", "killed", "--workers", "1", "--json"], { cwd });
  const { best, evaluations, trace } = await undisturbed({ parallel: 6, generations: 60 });
  expect(JSON.parse(stdout)).toMatchObject({ best, evaluations, trace });
});
