import { readdirSync, readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { optimize } from "atoll-ga";
import { loadProblem } from "atoll-ga/cluster";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { repeatable } from "../src/problems.js";
import { atoll, type Cluster, PATIENTLY, startAtoll, startCluster } from "../support/atoll.js";
import { GATED, gateIn, undisturbed } from "../support/gated.js";
import { problemFile, scratchFolder } from "../support/scratch.js";

let cluster: Cluster;
beforeAll(async () => {
  cluster = await startCluster([2]);
});
afterAll(() => cluster.stop());

function terminal(server = "") {
  const cwd = scratchFolder({ gate: "" });
  const where = { cwd, env: { ATOLL_SERVER: server } };
  const json = async (...args: string[]) => {
    const { status, stdout, stderr } = await atoll([...args, "--json"], where);
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  return { cwd, where, json, gate: gateIn(cwd), text: (...args: string[]) => atoll(args, where) };
}

describe.each(["no server", "a server"])("with %s", (placement) => {
  const open = () => terminal(placement === "a server" ? cluster.server : "");

  test("a detached run is listed, paused, resumed, watched and removed, and its result stays the same", async () => {
    const { json, text, gate } = open();
    expect((await text("run", GATED, ...gate.flags, "--name", "one", "--detach")).stdout).toBe("one\n");
    onTestFinished(async () => void (await text("remove", "one", "--force")));
    await expect.poll(async () => (await json("status", "one")).epoch, PATIENTLY).toBeGreaterThan(0);
    expect((await text("status", "one")).stdout).toMatch(/state +running.*Best so far: \d.*3 +(local|a) +\d+ +\d/s);
    expect(await json("nodes")).toMatchObject([{ runs: ["one"] }]);
    expect(await text("result", "one")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("has no result yet"),
    });
    expect(await text("remove", "one")).toMatchObject({ status: 2, stderr: expect.stringContaining("stop it first") });
    expect(await text("run", GATED, "--name", "one")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("is in use"),
    });
    expect(await json("pause", "one")).toMatchObject({ state: "paused", best: { genes: expect.any(Array) } });
    gate.open();
    await json("resume", "one", "--detach", "--workers", "1");
    const result = await json("watch", "one");
    expect(repeatable(result)).toStrictEqual(await undisturbed());
    expect(await json("result", "one")).toStrictEqual(result);
    expect(await json("runs")).toMatchObject([{ name: "one", state: "finished", reason: "generations" }]);
    expect(await text("status", "ones")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/no run "ones" .*did you mean "one"/),
    });
    await json("remove", "one");
    expect(await json("runs")).toEqual([]);
  });

  test("a stopped run has the best so far, and resumed with higher limits equals one that always had them", async () => {
    const { json, gate, where } = open();
    const flags = ["--name", "two", "--generations", "off", "--max-evaluations", "10000", "--json"];
    const client = startAtoll(["run", GATED, ...gate.flags, ...flags], where);
    await client.says("best \\d");
    const stopped = await json("stop", "two");
    expect(stopped).toMatchObject({ stop: "stopped" });
    expect(JSON.parse((await client.ended).stdout)).toStrictEqual(stopped);
    gate.open();
    for (const maxEvaluations of [10_000, 11_234]) {
      const resumed = await json("resume", "two", "--max-evaluations", String(maxEvaluations));
      expect(repeatable(resumed)).toStrictEqual(await undisturbed({ generations: null, maxEvaluations }));
    }
    await json("remove", "two");
  });
});

test("a killed run goes on from its checkpoint, or from the one before if that is damaged", async () => {
  const { cwd, where, json, text, gate } = terminal();
  const client = startAtoll(["run", GATED, ...gate.flags, "--name", "r"], where);
  const folder = join(cwd, ".atoll/runs/r");
  const checkpoints = (): string[] =>
    readdirSync(folder)
      .filter((name) => name.startsWith("checkpoint"))
      .map((name) => join(folder, name));
  const newest = (files: string[]): string => files.toSorted((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs)[0];
  const named = (): number => {
    const record = readFileSync(
      newest(
        readdirSync(folder)
          .filter((name) => name.startsWith("record"))
          .map((name) => join(folder, name)),
      ),
    );
    return checkpoints().filter((file) => record.includes(file.slice(folder.length + 1))).length;
  };
  await expect.poll(named, PATIENTLY).toBe(2);
  await client.kill();
  expect(await json("runs")).toMatchObject([{ state: "interrupted" }]);
  truncateSync(newest(checkpoints()), 100);
  gate.open();
  const { stdout, stderr } = await text("resume", "r", "--json");
  expect(stderr).toContain("A checkpoint is damaged. The run goes on from the one before.");
  expect(repeatable(JSON.parse(stdout))).toStrictEqual(await undisturbed());
  expect(await text("resume", "r", "--generations", "9")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("higher than the run's own 500"),
  });
});

test("a budget that is added takes the place of the default generations, and with no higher limit the result stays", async () => {
  const { json } = terminal();
  const file = problemFile(`{ genome: { type: "real", length: 2, lower: 0, upper: 1 }, fitness: (x) => x[0] - x[1] }`);
  const first = await json("run", file, "--name", "r", "--seed", "1");
  expect(await json("resume", "r")).toStrictEqual(first);
  const fresh = await optimize(await loadProblem(file), { seed: 1, maxEvaluations: 9000 });
  expect(repeatable(await json("resume", "r", "--max-evaluations", "9000"))).toStrictEqual(repeatable(fresh));
});

test("with no history, a higher budget repeats what was cut short, says so, and counts those calls", async () => {
  const { json, text } = terminal();
  const file = problemFile(`{ genome: { type: "real", length: 2, lower: 0, upper: 1 }, fitness: (x) => x[0] - x[1] }`);
  const settings = { seed: 1, algorithm: "auto", islands: 3 } as const;
  await json(
    "run",
    file,
    ..."--name r --seed 1 --algorithm auto --islands 3 --max-evaluations 60 --history off".split(" "),
  );
  const { stdout, stderr } = await text("resume", "r", "--max-evaluations", "2000", "--json");
  const result = JSON.parse(stdout);
  const fresh = await optimize(await loadProblem(file), { ...settings, maxEvaluations: 2000 });
  expect(repeatable(result)).toStrictEqual(repeatable(fresh));
  expect(stderr).toContain("repeats 60 of its evaluations");
  expect(result.cost.calls).toBeGreaterThanOrEqual(2060);
  expect(await json("runs")).toMatchObject([{ generation: fresh.generations }]);
});
