import { optimize } from "atoll-ga";
import { loadProblem, resume, run } from "atoll-ga/cluster";
import { afterAll, beforeAll, expect, test } from "vitest";
import { repeatable } from "../src/problems.js";
import { atoll, type Cluster, fromRoot, startAtoll, startCluster } from "../support/atoll.js";
import { GATED, gateIn, undisturbed } from "../support/gated.js";
import { scratchFolder } from "../support/scratch.js";

const PROBLEM = fromRoot("test/pinned/problem.js");
/** The fault simulation has every pair of an algorithm and a genome. */
const CASES = [
  ["ga", "permutation"],
  ["auto", "binary"],
  ["auto", "real"],
  ["de", "mixed"],
  ["cmaes", "real"],
].map(([algorithm, type], i) => ({ algorithm, type, i }));

let cluster: Cluster;
beforeAll(async () => {
  cluster = await startCluster([2, 1]);
});
afterAll(() => cluster.stop());

test.each(CASES)(
  "$algorithm on $type genes gives one result on any workers, and when it is resumed",
  async ({ algorithm, type, i }) => {
    const params = { type, constrained: i % 3 === 0 };
    const settings = {
      algorithm,
      seed: 2,
      parallel: 13,
      islands: 2,
      population: 24,
      migrationInterval: 2,
      generations: 9,
    };
    const expected = repeatable(await optimize(await loadProblem(PROBLEM, { params }), settings));
    const [first, second] = i % 2 === 0 ? ["islands", "master-slave"] : ["master-slave", "islands"];
    const { server } = cluster;
    await run(PROBLEM, { ...settings, generations: 4, params, server, name: `case-${i}`, mode: first, workers: 2 });
    expect(repeatable(await resume(`case-${i}`, { server, generations: 9, mode: second, workers: 3 }))).toStrictEqual(
      expected,
    );
  },
);

test("auto picks parallel from the workers, and the number gives the result again", async () => {
  const settings = { seed: 1, generations: 3 };
  const picked = await run(PROBLEM, {
    ...settings,
    parallel: "auto",
    concurrency: 2,
    server: cluster.server,
    minNodes: 2,
  });
  expect(picked.settings.parallel).toBe(12);
  expect(repeatable(picked)).toStrictEqual(
    repeatable(await optimize(await loadProblem(PROBLEM), { ...settings, parallel: 12 })),
  );
});

test("a run that is killed goes on with the parallel that it picked, on other workers", async () => {
  const cwd = scratchFolder({ gate: "" });
  const gate = gateIn(cwd);
  const flags = ["--parallel", "auto", "--workers", "3", "--generations", "60", "--name", "killed", ...gate.flags];
  const running = startAtoll(["run", GATED, ...flags], { cwd });
  await running.says("seed 5, parallel 6");
  await running.says(/generation [1-9]/);
  await running.kill();
  gate.open();
  const { stdout } = await atoll(["resume", "killed", "--workers", "1", "--json"], { cwd });
  const { best, evaluations, trace } = await undisturbed({ parallel: 6, generations: 60 });
  expect(JSON.parse(stdout)).toMatchObject({ best, evaluations, trace });
});
