// The problem is the only code of a script that runs in a worker, so it is what tells probe.js that worker's heap.
import { BroadcastChannel, threadId } from "node:worker_threads";

export { default } from "../bench/rastrigin.js";

const WEIGH_MS = 2000;

const channel = new BroadcastChannel("probe");
channel.unref();
setInterval(() => {
  globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  channel.postMessage({ threadId, bytes: heapUsed + external });
}, WEIGH_MS).unref();
