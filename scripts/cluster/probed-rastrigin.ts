// The problem is the only code of a script that runs in a worker, so it is what tells probe.js that worker's heap.
import { BroadcastChannel, threadId } from "node:worker_threads";
import { defineProblem } from "atoll-ga";
import { rastrigin } from "../bench/rastrigin.js";

const WEIGH_MS = 2000;

const channel = new BroadcastChannel("probe");
channel.unref();
setInterval(() => {
  globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  channel.postMessage({ threadId, bytes: heapUsed + external });
}, WEIGH_MS).unref();

const gate = new Int32Array(new SharedArrayBuffer(4));

export default defineProblem((input) => {
  const ms = input.param("ms", 0);
  return {
    genome: { type: "real", length: input.param("genes", 30), lower: -5.12, upper: 5.12 },
    goal: "minimize",
    fitness(x) {
      if (ms > 0) Atomics.wait(gate, 0, 0, ms);
      return rastrigin(x);
    },
  };
});
