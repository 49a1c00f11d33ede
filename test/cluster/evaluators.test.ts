import { readFileSync } from "node:fs";
import { join } from "node:path";
import { optimize } from "atoll-ga";
import { loadProblem, type RunOptions, run } from "atoll-ga/cluster";
import { describe, expect, test } from "vitest";
import { repeatable } from "../src/problems.js";
import { atoll, fromRoot, ownCluster, PATIENTLY } from "../support/atoll.js";
import { GATED, gateIn, undisturbed } from "../support/gated.js";
import { isAlive } from "../support/processes.js";
import { problemFile, scratchFolder } from "../support/scratch.js";

const SHAPES = fromRoot("test/fixtures/shapes.ts");
const DIGITS = `genome: { type: "integer", length: 2, lower: 0, upper: 99 }`;
const FILES = `import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs"; import { threadId } from "node:worker_threads";
  const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);`;

test("master-slave equals optimize, with local search, a random fitness and several islands", async () => {
  const settings = { seed: 1, islands: 3, generations: 25, localSearch: { probability: 0.2, maxIterations: 4 } };
  const result = await run(SHAPES, { ...settings, mode: "master-slave", workers: 3 });
  expect(repeatable(result)).toStrictEqual(repeatable(await optimize(await loadProblem(SHAPES), settings)));
  expect(result.cost).toMatchObject({ mode: "master-slave", use: { fitness: expect.any(Number) } });
});

test("nodes that join get work, and the work of one that dies is done again and counted once", async () => {
  const cluster = await ownCluster([1, 1]);
  const gate = gateIn(scratchFolder({ gate: "" }));
  const seen = { workers: 0, evaluations: 0 };
  const options: RunOptions = {
    server: cluster.server,
    mode: "master-slave",
    params: gate.params,
    islands: 1,
    generations: 200,
  };
  const running = run(GATED, { ...options, onProgress: (progress) => Object.assign(seen, progress) });
  await expect.poll(() => seen.evaluations, PATIENTLY).toBeGreaterThan(0);
  await (await cluster.addNode(2)).says("joined a run");
  await cluster.nodes.b.kill();
  await expect.poll(() => seen.workers, PATIENTLY).toBe(3);
  gate.open();
  const result = await running;
  expect(repeatable(result)).toStrictEqual(await undisturbed({ islands: 1, generations: 200 }));
  expect(result.cost.workers.filter(({ node, calls }) => node === "c" && calls > 0)).toHaveLength(2);
});

test("two runs share a cluster evenly, and one gets it all when the other ends", async () => {
  const { server } = await ownCluster([2, 2]);
  const stops = [new AbortController(), new AbortController()];
  const seen = stops.map(() => ({ workers: 0, best: null }));
  const { params } = gateIn(scratchFolder({ gate: "" }));
  const runs = stops.map(({ signal }, i) =>
    run(GATED, {
      server,
      params,
      signal,
      mode: "master-slave",
      onProgress: (progress) => Object.assign(seen[i], progress),
    }),
  );
  await expect.poll(() => seen.map(({ workers, best }) => best !== null && workers), PATIENTLY).toEqual([2, 2]);
  stops[0].abort();
  await expect.poll(() => seen[1].workers, PATIENTLY).toBe(4);
  stops[1].abort();
  expect((await Promise.all(runs)).map(({ stop }) => stop)).toEqual(["stopped", "stopped"]);
});

test("by default all workers share the first population, and the rest do not wait behind a slow evaluation", async () => {
  // The suggestion returns only once all the others have been scored, and the others only once four workers have met.
  const log = JSON.stringify(join(scratchFolder(), "log"));
  const fitness = `(x) => {
    appendFileSync(${log}, threadId + " ");
    const calls = () => readFileSync(${log}, "utf8").trim().split(" ");
    while (new Set(calls()).size < 4 || (x[0] === 0.5 && calls().length < 40)) sleep(5);
    return x[0];
  }`;
  const file = problemFile(`{ genome: { type: "real", length: 1, lower: 0, upper: 1 }, fitness: ${fitness} }`, FILES);
  const result = await run(file, { workers: 4, population: 40, generations: 1, suggestions: [[0.5]] });
  expect(result.cost.workers.map(({ calls }) => calls)).not.toContain(0);
});

test("auto leaves the evaluators when the fitness turns out to be cheap", async () => {
  const settings = { islands: 1, generations: 5000 };
  const result = await run(GATED, { ...settings, workers: 4 });
  expect(result.cost.mode).toBe("islands");
  expect(repeatable(result)).toStrictEqual(await undisturbed(settings));
});

describe.each(["islands", "master-slave"] as const)("in %s mode", (mode) => {
  const options = { seed: 1, mode, workers: 2, islands: 2, generations: 4, suggestions: [[13, 13]] };
  const unlucky = (act: string): string =>
    problemFile(`{ ${DIGITS}, fitness(x) { if (x[0] === 13 && x[1] === 13) { ${act} } return x[0] + x[1]; } }`, FILES);
  const failing = async (settings = {}) => {
    const { mode: _, workers: __, ...own } = options;
    return repeatable(await optimize(await loadProblem(unlucky("return NaN;")), { ...own, ...settings }));
  };

  test("an endless loop fails at the timeout, and the worker is replaced", async () => {
    const result = await run(unlucky("for (;;);"), { ...options, timeout: 1 });
    expect(repeatable(result)).toStrictEqual(await failing({ timeout: 1 }));
    expect(result.cost.firstFailure).toEqual({ genes: [13, 13], cause: "took longer than the timeout of 1 s" });
  });

  test("a genome that ends its worker every time fails, and the run goes on", async () => {
    const result = await run(unlucky("process.exit(7);"), options);
    expect(repeatable(result)).toStrictEqual(await failing());
    expect(result.cost.firstFailure?.cause).toBe("took down 3 workers, of which the last exited with status 7");
  });

  test("a worker that dies once costs no score", async () => {
    const mark = JSON.stringify(join(scratchFolder(), "died"));
    const result = await run(
      unlucky(`if (!existsSync(${mark})) { writeFileSync(${mark}, ""); process.exit(1); }`),
      options,
    );
    expect(result.failures).toBe(0);
  });

  test("with a cache, islands do not score what others have learnt", async () => {
    const log = join(scratchFolder(), "log");
    const fitness = `(x) => { appendFileSync(${JSON.stringify(log)}, x.join("") + " "); sleep(3); return x[0]; }`;
    const file = problemFile(`{ genome: { type: "binary", length: 6 }, fitness: ${fitness} }`, FILES);
    await run(file, {
      seed: 1,
      mode,
      workers: 2,
      islands: 2,
      cache: true,
      generations: 150,
      mutationRate: 1,
      selection: { name: "tournament", k: 1 },
    });
    const calls = readFileSync(log, "utf8").trim().split(" ");
    // Islands that score for themselves may come to a genome at the same moment. Each alone would score all 64.
    expect(new Set(calls).size).toBe(64);
    expect(calls.length).toBeLessThanOrEqual(mode === "islands" ? 110 : 64);
  });
});

test.runIf(process.platform === "linux")("a timeout also ends a child that the fitness is waiting for", async () => {
  const note = join(scratchFolder(), "pid");
  const hang = JSON.stringify(`sleep 600 & echo $! > ${note}; wait`);
  const fitness = `(x) => (x[0] === 0.5 && execSync(${hang}), x[0])`;
  const file = problemFile(
    `{ genome: { type: "real", length: 1, lower: 0, upper: 1 }, fitness: ${fitness} }`,
    `import { execSync } from "node:child_process";`,
  );
  const { status, stdout } = await atoll([
    "run",
    file,
    "--timeout",
    "1",
    "--generations",
    "1",
    "--suggestions",
    "[[0.5]]",
    "--json",
  ]);
  expect([status, JSON.parse(stdout).failures]).toEqual([0, 1]);
  await expect.poll(() => isAlive(Number(readFileSync(note, "utf8"))), PATIENTLY).toBe(false);
});

test("a promise that never settles fails at the timeout, and its signal aborts", async () => {
  let aborted = 0;
  const result = await optimize(
    {
      genome: { type: "binary", length: 20 },
      fitness: (x, { signal }) =>
        x.includes(1) ? x[0] : new Promise(() => signal.addEventListener("abort", () => aborted++)),
    },
    { seed: 1, generations: 1, timeout: 0.3, suggestions: [Array(20).fill(0)] },
  );
  expect([result.failures, aborted]).toEqual([1, 1]);
});
