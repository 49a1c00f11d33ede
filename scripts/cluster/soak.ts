// npm run soak [-- RUNS [SECONDS [MODE]]]: many runs in a row, then a long one, must leave memory and storage flat.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { optimize } from "atoll-ga";
import { loadProblem, run } from "atoll-ga/cluster";
import { fromRoot, median, printTable, verdict } from "../bench/measure.js";
import { MEGABYTE, type ProbedCluster, withProbedCluster } from "./probed-cluster.js";
import { sameResult } from "./same-result.js";

const PROBLEM = fromRoot("scripts/cluster/probed-rastrigin.ts");
const SHORT = { seed: 1, islands: 2, generations: 20 };
const SAMPLES = 20;
const SETTLE_MS = 40_000;

/** The megabytes by which each may rise. Resident memory and the broker's files move in steps of several. */
const ALLOWED = { "main thread": 1, workers: 1, "node, resident": 24, "broker, stored": 0.5, "broker, on disk": 16 };
type Sample = Record<keyof typeof ALLOWED, number>;

const [runs = 200, seconds = 600] = process.argv.slice(2, 4).map(Number);
const mode = process.argv[4];

function bytesUnder(folder: string): number {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((path) => statSync(join(folder, path), { throwIfNoEntry: false }))
    .reduce((sum, stats) => sum + (stats?.isFile() ? stats.size : 0), 0);
}

async function storedBytes({ connection }: ProbedCluster): Promise<number> {
  const streams = await (await connection.jetstreamManager()).streams.list().next();
  return streams.reduce((sum, { state }) => sum + state.bytes, 0);
}

async function sample(cluster: ProbedCluster): Promise<Sample> {
  const readings = await Promise.all(cluster.nodes.map((node) => node.read()));
  return {
    workers: Math.max(...readings.map(({ workerBytes }) => workerBytes)) / MEGABYTE,
    "main thread": Math.max(...readings.map(({ liveBytes }) => liveBytes)) / MEGABYTE,
    "node, resident": Math.max(...readings.map(({ residentBytes }) => residentBytes)) / MEGABYTE,
    "broker, stored": (await storedBytes(cluster)) / MEGABYTE,
    "broker, on disk": bytesUnder(cluster.store) / MEGABYTE,
  };
}

/** The first quarter is left out of the verdict, since code is still being compiled and traces are filling. */
function judge(title: string, samples: Sample[], journal = false): void {
  const rows = Object.entries(ALLOWED).map(([figure, allowed]) => {
    const values = samples.map((taken) => taken[figure as keyof Sample]);
    const quarters = [0, 1, 2, 3].map((i) =>
      median(values.slice((i * values.length) / 4, ((i + 1) * values.length) / 4)),
    );
    if (journal && figure.startsWith("broker")) return [figure, ...quarters, "", "holds the journal"];
    return [figure, ...quarters, allowed, verdict(quarters[3] - quarters[1] <= allowed)];
  });
  printTable(`${title}: median MB by quarter`, [["", "1st", "2nd", "3rd", "4th", "may rise", "flat"], ...rows]);
}

async function untilIdle({ nodes }: ProbedCluster): Promise<void> {
  const deadline = performance.now() + SETTLE_MS;
  while (nodes.some((node) => node.runs.size > 0)) {
    if (performance.now() > deadline) throw new Error("a node keeps threads for a run that has ended");
    await sleep(10);
  }
}

async function manyRuns(cluster: ProbedCluster): Promise<void> {
  const expected = await optimize(await loadProblem(PROBLEM), SHORT);
  const samples: Sample[] = [];
  const durations: number[] = [];
  let right = 0;
  for (let done = 1; done <= runs; done++) {
    const mode = done % 2 ? "islands" : "master-slave";
    const began = performance.now();
    if (sameResult(await run(PROBLEM, { ...SHORT, mode, server: cluster.server }), expected)) right++;
    durations.push(Math.round(performance.now() - began));
    if (done % Math.ceil(runs / SAMPLES) !== 0) continue;
    console.error(`${done} of ${runs} runs`);
    await untilIdle(cluster);
    samples.push(await sample(cluster));
  }
  judge(`${runs} runs in a row`, samples);
  console.log(`  A run took ${median(durations)} ms at the median, and ${Math.max(...durations)} ms at most.`);
  console.log(`  ${right} gave the result of optimize(): ${verdict(right === runs)}`);
}

async function longRun(cluster: ProbedCluster, mode: "islands" | "master-slave"): Promise<void> {
  const samples: Sample[] = [];
  let running = true;
  const options = { seed: 1, islands: 4, timeLimit: seconds, mode, history: "all", params: { ms: 1 } } as const;
  const ending = run(PROBLEM, { ...options, server: cluster.server }).finally(() => (running = false));
  const watch = async (): Promise<void> => {
    for (; running; await sleep((1000 * seconds) / SAMPLES)) samples.push(await sample(cluster));
  };
  const [{ evaluations, cost }] = await Promise.all([ending, watch()]);
  judge(`One run in ${mode} mode: ${seconds} s, ${evaluations} evaluations, history ${cost.history}`, samples, true);
}

await withProbedCluster(2, async (cluster) => {
  await manyRuns(cluster);
  await longRun(cluster, mode === "islands" ? mode : "master-slave");
  await untilIdle(cluster);
  const left = await storedBytes(cluster);
  console.log(`\nThe runs have left ${left} bytes in the broker's streams: ${verdict(left === 0)}`);
});
