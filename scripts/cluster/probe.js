// Preloaded into a node, so that a script can weigh and time its main thread, where supervisors run.
import { existsSync, readFileSync } from "node:fs";

const SCHEDULER = "/proc/thread-self/schedstat";
let ownMs = 0;

/** What each living worker last said of its heap, if its problem is probed-rastrigin.ts. */
const workers = new Map();
const channel = new BroadcastChannel("probe");
channel.onmessage = ({ data }) => workers.has(data.threadId) && workers.set(data.threadId, data.bytes);
process.on("worker", (worker) => {
  const { threadId } = worker;
  workers.set(threadId, 0);
  worker.on("exit", () => workers.delete(threadId));
});

/** Processor time on Linux. Elsewhere it is time not idle, which also counts waiting for a core. */
function threadMs() {
  if (!existsSync(SCHEDULER)) return performance.eventLoopUtilization().active;
  return Number.parseInt(readFileSync(SCHEDULER, "utf8"), 10) / 1e6;
}

process.on("message", () => {
  const before = threadMs();
  globalThis.gc();
  const { heapUsed, external, rss } = process.memoryUsage();
  const workerBytes = [...workers.values()].reduce((sum, bytes) => sum + bytes, 0);
  process.send({ workerBytes, mainMs: before - ownMs, liveBytes: heapUsed + external, residentBytes: rss });
  ownMs += threadMs() - before;
});
// However the script ends, its nodes end with it.
process.on("disconnect", () => process.exit());
