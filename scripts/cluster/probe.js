// Preloaded into a node, so that a script can weigh and time its main thread and its supervisors' threads together.
import { existsSync, readFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import threads, { isMainThread, threadId } from "node:worker_threads";

const SCHEDULER = "/proc/thread-self/schedstat";
const SAMPLE_MS = 250;
const channel = new BroadcastChannel("probe");
let ownMs = 0;

/** Processor time on Linux. Elsewhere it is time not idle, which also counts waiting for a core. */
function threadMs() {
  if (!existsSync(SCHEDULER)) return performance.eventLoopUtilization().active;
  return Number.parseInt(readFileSync(SCHEDULER, "utf8"), 10) / 1e6;
}

/** Gives this thread's time, less that of the readings, and its live memory. */
function readThread() {
  const before = threadMs();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  const ms = before - ownMs;
  ownMs += threadMs() - before;
  return { ms, bytes: heapUsed + external };
}

function probeSupervisor() {
  // A thread's own start is no part of supervising, and the main thread's is not counted either.
  setImmediate(() => (ownMs = threadMs()));
  const post = () => channel.postMessage({ threadId, supervisor: true, ...readThread() });
  setInterval(post, SAMPLE_MS);
  process.on("exit", post);
}

function probeNode() {
  /** What each thread last said. A worker speaks only if its problem is probed-rastrigin.ts. */
  const readings = new Map();
  const living = new Set();
  const sum = (field, supervisor) =>
    [...readings.values()]
      .filter((reading) => !!reading.supervisor === supervisor && (field === "ms" || living.has(reading.threadId)))
      .reduce((total, reading) => total + reading[field], 0);
  channel.onmessage = ({ data }) => (data.supervisor || living.has(data.threadId)) && readings.set(data.threadId, data);
  threads.Worker = class extends threads.Worker {
    constructor(file, options) {
      const supervises = String(file).endsWith("supervisor.cjs");
      super(file, supervises ? { ...options, execArgv: ["--import", import.meta.url] } : options);
      const id = this.threadId;
      living.add(id);
      this.on("exit", () => living.delete(id) && !supervises && readings.delete(id));
    }
  };
  syncBuiltinESMExports();
  process.on("message", () => {
    const { ms, bytes } = readThread();
    process.send({
      workerBytes: sum("bytes", false),
      mainMs: ms + sum("ms", true),
      liveBytes: bytes + sum("bytes", true),
      residentBytes: process.memoryUsage.rss(),
    });
  });
  // However the script ends, its nodes end with it.
  process.on("disconnect", () => process.exit());
}

if (isMainThread) probeNode();
else probeSupervisor();
