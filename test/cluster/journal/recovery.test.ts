import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { optimize, RunError } from "atoll-ga";
import { loadProblem, run } from "atoll-ga/cluster";
import { test } from "vitest";
import { repeatable, repeatableRow } from "../../src/problems.js";
import { type Command, fromRoot, PATIENTLY, spawnAtoll, startCluster } from "../../support/atoll.js";

const LOGGED = fromRoot("test/fixtures/logged.ts");

/** Gives commands in a folder of their own, and the calls that the logged problem has had there. */
function terminal({ expect, onTestFinished }, server = "") {
  const cwd = mkdtempSync(join(tmpdir(), "atoll-test-"));
  const log = join(cwd, "calls");
  const commands: Command[] = [];
  onTestFinished(async () => {
    await Promise.all(commands.map((command) => command.kill()));
    rmSync(cwd, { recursive: true });
  });
  const start = (line: string) => {
    const args = line.split(" ").flatMap((word) => (word === "LOGGED" ? [LOGGED, "--param", `log=${log}`] : word));
    commands.push(spawnAtoll(args, { cwd, env: { ATOLL_SERVER: server } }));
    return commands.at(-1);
  };
  const json = async (line: string) => {
    const { status, stdout, stderr } = await start(`${line} --json`).ended;
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  const calls = () => (existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : []);
  const distinct = () => new Set(calls()).size;
  return {
    cwd,
    start,
    json,
    distinct,
    repeats: () => calls().length - distinct(),
    /** Waits until this many evaluations have begun that had not begun before. */
    goesOn: (more: number, from = distinct()) => expect.poll(distinct, PATIENTLY).toBeGreaterThanOrEqual(from + more),
    async expectUndisturbed(result, settings) {
      const rows = [];
      const expected = await optimize(await loadProblem(LOGGED), {
        ...settings,
        onEvaluation: (row) => rows.push(row),
      });
      // A cause ends with a file and line, which depend on how the problem was loaded.
      const plain = (row) => ({ ...repeatableRow(row), failure: row.failure?.split(" (at")[0] });
      expect(repeatable(result)).toStrictEqual(repeatable(expected));
      expect((await json("history r")).map(plain)).toEqual(rows.map(plain));
      expect(result.cost.history).toBe("whole");
    },
  };
}

test.concurrent.for([
  ["evaluators", "--workers 4", {}],
  ["evaluators and a cache", "--workers 4 --cache", { cache: true }],
  ["islands that block", "--workers 4 --islands 4 --mode islands --param blocking=true", { islands: 4 }],
])(
  "with %s, SIGKILL repeats only what was in flight, and a pause and SIGTERM nothing",
  { timeout: 180_000 },
  async ([, flags, more], context) => {
    const { expect } = context;
    const { start, json, goesOn, repeats, expectUndisturbed } = terminal(context);
    const first = start(`run LOGGED --name r --population 100 --generations 1 ${flags}`);
    await goesOn(16);
    await first.kill();

    const second = start("resume r");
    await goesOn(8);
    const afterKill = repeats();
    expect(afterKill).toBeLessThanOrEqual(4);
    expect((await second.kill("SIGTERM")).stdout).toContain("Best solution");

    start("resume r");
    await goesOn(4);
    await json("pause r");
    await expectUndisturbed(await json("resume r --workers 8"), { population: 100, generations: 1, ...more });
    expect(repeats()).toBe(afterKill);
  },
);

test.concurrent("over NATS, a killed client, node, cluster or broker repeats only what was in flight", {
  timeout: 180_000,
}, async (context) => {
  const { expect, onTestFinished } = context;
  const cluster = await startCluster([2, 2]);
  onTestFinished(cluster.stop);
  const { cwd, start, json, goesOn, repeats, expectUndisturbed } = terminal(context, cluster.server);
  // A worker waits for the store no longer than its evaluation took, which a crowded machine can exceed. So no
  // evaluation ends while the status is fetched, and those before have the time to be stored.
  const killNodes = async (pick) => {
    writeFileSync(join(cwd, "calls.gate"), "");
    await Promise.all(pick(await json("status r")).map((node) => node.kill()));
    rmSync(join(cwd, "calls.gate"));
  };
  const client = start("run LOGGED --name r --population 16 --max-evaluations 170");
  await goesOn(8);
  await client.kill();
  await goesOn(8);
  expect(repeats()).toBe(0);

  // This node also holds the islands. The evaluations in flight on the other one are not lost with them.
  await killNodes(({ islands }) => [cluster.nodes[islands[0].node]]);
  await goesOn(24);
  expect(repeats()).toBeLessThanOrEqual(2);

  let before = repeats();
  await killNodes(() => Object.values(cluster.nodes));
  await cluster.addNode(4);
  await goesOn(8);
  expect(repeats() - before).toBeLessThanOrEqual(2);

  before = repeats();
  await cluster.killBroker();
  await cluster.restartBroker();
  await expectUndisturbed(await json("watch r"), { population: 16, maxEvaluations: 170 });
  expect(repeats() - before).toBeLessThanOrEqual(4);
});

test.concurrent("jobs that are shorter than a generation add up, and none loses a find", async (context) => {
  const { expect } = context;
  const { json, repeats } = terminal(context);
  let last = await json("run LOGGED --name r --population 400 --workers 2 --param ms=50 --time-limit 2");
  for (const limit of [3.5, 5]) {
    const next = await json(`resume r --time-limit ${limit}`);
    expect(next).toMatchObject({ stop: "time", generations: 0 });
    expect(next.evaluations).toBeGreaterThan(last.evaluations);
    expect(next.best.fitness).toBeLessThanOrEqual(last.best.fitness);
    last = next;
  }
  expect(await json("history r")).toHaveLength(last.evaluations);
  // Each of the two workers may have had one evaluation in flight, and another on its way to the store.
  expect(repeats()).toBeLessThanOrEqual(2 * 2 * 2);
});

test.concurrent("a pause says what it waits for, and a stop after it gives the best so far, described", async (context) => {
  const { expect } = context;
  const { cwd, start, json, goesOn, distinct } = terminal(context);
  writeFileSync(join(cwd, "calls.gate"), "");
  const running = start("run LOGGED --name r --workers 2 --mode master-slave");
  await goesOn(2);
  const pausing = start("pause r --json");
  for (const command of [running, pausing]) await command.says(/Waiting up to 1[012]\d s for 2 evaluations in flight/);
  rmSync(join(cwd, "calls.gate"));
  const { best } = JSON.parse((await pausing.ended).stdout);
  const result = await json("stop r");
  expect(result).toMatchObject({ evaluations: distinct(), best: { ...best, decoded: { first: best.genes[0] } } });
});

test.concurrent("a pause in the last local search does not wait for its end, and repeats nothing", async (context) => {
  const { start, json, goesOn, repeats, expectUndisturbed } = terminal(context);
  const settings = {
    population: 4,
    generations: 1,
    localSearch: { method: "nelder-mead", probability: 0, maxIterations: 20 },
  };
  const flags = `--population 4 --generations 1 --local-search ${JSON.stringify(settings.localSearch)}`;
  start(`run LOGGED --name r --workers 2 ${flags}`);
  await goesOn(6);
  context.expect(await json("pause r")).toMatchObject({ state: "paused" });
  await expectUndisturbed(await json("resume r"), settings);
  context.expect(repeats()).toBe(0);
});

test.concurrent("a pause waits no longer than its grace", async (context) => {
  const { start, json, goesOn } = terminal(context);
  start("run LOGGED --name r --workers 1 --param ms=600000");
  await goesOn(1);
  context.expect(await json("pause r --grace 0.2")).toMatchObject({ state: "paused", evaluations: 0 });
});

test.concurrent("a higher budget pays only for the evaluations that it adds", async (context) => {
  const { json, repeats, expectUndisturbed } = terminal(context);
  await json("run LOGGED --name r --algorithm auto --islands 2 --param ms=0 --max-evaluations 70");
  const result = await json("resume r --max-evaluations 200");
  await expectUndisturbed(result, { algorithm: "auto", islands: 2, maxEvaluations: 200 });
  context.expect([repeats(), result.cost.calls]).toEqual([0, 200]);
});

test.concurrent("a run that failed for want of a licence is tried afresh when it is resumed", async (context) => {
  const { cwd, start, json } = terminal(context);
  const fitness = `(x) => readFileSync(${JSON.stringify(join(cwd, "licence"))}).length + x[0]`;
  const problem = `{ genome: { type: "real", length: 1, lower: 0, upper: 1 }, fitness: ${fitness} }`;
  writeFileSync(join(cwd, "p.js"), `import { readFileSync } from "node:fs";\nexport default ${problem};`);
  context.expect((await start("run p.js --name r --generations 2").ended).stderr).toContain("first population failed");
  writeFileSync(join(cwd, "licence"), "");
  context.expect(await json("resume r")).toMatchObject({ failures: 0, generations: 2 });
});

test.concurrent("progress has the best genome, and a run's error has the result so far", async ({ expect }) => {
  const seen = [];
  const options = { params: { log: "/dev/null", ms: 30 }, workers: 1, onError: "stop" } as const;
  const error = await run(LOGGED, { ...options, onProgress: (progress) => seen.push(progress) }).catch((e) => e);
  const expected = await optimize(await loadProblem(LOGGED), { onError: "stop" }).catch((e) => e);
  expect(error).toBeInstanceOf(RunError);
  expect(error.result.best).toMatchObject({ genes: expected.result.best.genes, fitness: expected.result.best.fitness });
  const { best, genes } = seen.findLast(({ best }) => best !== null);
  expect(genes.reduce((sum, gene) => sum + gene * gene, 0)).toBeCloseTo(best, 4);
});

test.concurrent("a quick fitness keeps its first 100,000 evaluations, unless all or none are asked for", async (context) => {
  const { json } = terminal(context);
  const ask = (flags) => json(`run ${LOGGED} --population 500 --max-evaluations 101000 --workers 1 ${flags}`);
  const kept = await Promise.all(["--name r", "--history all", "--history off"].map(ask));
  context.expect(kept.map(({ cost }) => cost.history)).toEqual(["partial", "whole", "off"]);
});
