// With dozens of nodes on a few cores, workers would keep the main threads from their heartbeats, and the benchmark
// would measure failover. On Linux a priority belongs to one thread, so the workers can stand back.
import { getPriority, setPriority } from "node:os";
import { isMainThread } from "node:worker_threads";

export { default } from "../bench/rastrigin.js";

if (!isMainThread && process.platform === "linux") setPriority(Math.min(19, getPriority() + 15));
