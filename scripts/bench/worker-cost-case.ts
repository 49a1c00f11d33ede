// Starts threads that each load one problem and score one genome. It prints what the process has spent, as JSON.
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";

export interface WorkerCostCase {
  kind: "bare" | "atoll";
  threads: number;
}

export interface WorkerCost {
  processorMs: number;
  megabytes: number;
}

const { kind, threads }: WorkerCostCase = JSON.parse(process.argv[2]);
const folder = mkdtempSync(join(tmpdir(), "atoll-bench-"));
const [problem, bare, log] = ["problem.mjs", "bare.mjs", "log"].map((name) => join(folder, name));
// No call returns before each thread has begun one, so all threads are alive at once.
writeFileSync(
  problem,
  `import { appendFileSync, statSync } from "node:fs";
  export default {
    genome: { type: "real", length: 1, lower: 0, upper: 1 },
    fitness([x]) {
      appendFileSync(${JSON.stringify(log)}, ".");
      while (statSync(${JSON.stringify(log)}).size < ${threads}) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
      return x;
    },
  };`,
);
writeFileSync(bare, `import problem from "./problem.mjs"; problem.fitness([0.5]);`);
if (kind === "bare") {
  await Promise.all(Array.from({ length: threads }, () => once(new Worker(bare, { execArgv: [] }), "exit")));
} else {
  const { run } = await import("atoll-ga/cluster");
  await run(problem, { seed: 1, mode: "master-slave", workers: threads, population: threads, generations: 1 });
}
const { userCPUTime, systemCPUTime } = process.resourceUsage();
// A child's maxRSS starts at its parent's, so the peak comes from Linux's own count for the new program.
const peakKilobytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1]);
rmSync(folder, { recursive: true });
console.log(
  JSON.stringify({
    processorMs: (userCPUTime + systemCPUTime) / 1000,
    megabytes: peakKilobytes / 1024,
  } satisfies WorkerCost),
);
