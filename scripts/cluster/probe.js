// Preloaded into a node, so that a script can weigh and time its main thread, where supervisors run.
import { existsSync, readFileSync } from "node:fs";

const SCHEDULER = "/proc/thread-self/schedstat";
let ownMs = 0;

/** Processor time on Linux. Elsewhere it is time not idle, which also counts waiting for a core. */
function threadMs() {
  if (!existsSync(SCHEDULER)) return performance.eventLoopUtilization().active;
  return Number.parseInt(readFileSync(SCHEDULER, "utf8"), 10) / 1e6;
}

process.on("message", () => {
  const before = threadMs();
  globalThis.gc();
  const { heapUsed, external, rss } = process.memoryUsage();
  process.send({ mainMs: before - ownMs, liveBytes: heapUsed + external, residentBytes: rss });
  ownMs += threadMs() - before;
});
// However the script ends, its nodes end with it.
process.on("disconnect", () => process.exit());
