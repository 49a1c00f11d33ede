import { type ChildProcess, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startBroker } from "../../cluster/broker/start.js";
import { fromRoot } from "./measure.js";

export interface BenchNode {
  workers: number;
  /** How many times longer the sleeper sleeps there. */
  slowdown: number;
}

/** Lends `use` a real broker with a process for each node, and ends them all. */
export async function withCluster<T>(nodes: BenchNode[], use: (server: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "atoll-bench-"));
  const broker = await startBroker({ port: 0, store: join(folder, "broker") });
  const children = nodes.map(({ workers, slowdown }, i) => {
    const args = ["node", "--server", broker.url, "--workers", String(workers), "--name", `node-${i}`];
    return spawn(process.execPath, [fromRoot("bin/atoll.js"), ...args], {
      cwd: folder,
      env: { ...process.env, ATOLL_TOKEN: "", BENCH_SLOWDOWN: String(slowdown) },
      stdio: ["ignore", "ignore", "pipe"],
    });
  });
  const closed = children.map((child) => new Promise((resolve) => child.once("close", resolve)));
  const kill = (): void => {
    for (const child of children) child.kill("SIGKILL");
  };
  // A signal skips `finally`. The broker's own watchdog ends it then.
  const leave = (): never => process.exit(130);
  process.on("exit", kill).on("SIGINT", leave).on("SIGTERM", leave);
  try {
    await Promise.all(children.map(ready));
    return await use(broker.url);
  } finally {
    process.off("exit", kill).off("SIGINT", leave).off("SIGTERM", leave);
    kill();
    await Promise.all(closed);
    await broker.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

function ready(node: ChildProcess): Promise<void> {
  return new Promise((resolve, reject) => {
    let log = "";
    node.stderr?.on("data", (chunk) => {
      log += chunk;
      if (log.includes('"msg":"ready"')) resolve();
    });
    node.once("close", () => reject(new Error(`a node ended before it was ready:\n${log}`)));
  });
}
