import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { connect, type NatsConnection } from "nats";
import { startBroker } from "../../cluster/broker/start.js";
import { fromRoot } from "../bench/measure.js";

export const MEGABYTE = 2 ** 20;

/** What probe.js answers. The time and the live bytes are those of the main thread and any supervisor's, after a collection. */
export interface Reading {
  mainMs: number;
  liveBytes: number;
  workerBytes: number;
  residentBytes: number;
}

/** A real node process with one worker. */
export class ProbedNode {
  readonly ready: Promise<void>;
  /** The runs that it has supervised, and those that it has threads for now. */
  readonly supervised = new Set<string>();
  readonly runs = new Set<string>();
  private readonly child: ChildProcess;
  private readonly ended: Promise<unknown>;

  constructor(server: string, name: string) {
    this.child = fork(fromRoot("bin/atoll.js"), ["node", "--server", server, "--workers", "1", "--name", name], {
      execArgv: ["--expose-gc", "--import", pathToFileURL(fromRoot("scripts/cluster/probe.js")).href],
      env: { ...process.env, ATOLL_TOKEN: "" },
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    this.ended = once(this.child, "exit");
    this.ready = new Promise((resolve, reject) => {
      void this.ended.then(() => reject(new Error(`node ${name} ended before it was ready`)));
      createInterface(this.child.stderr as Readable).on("line", (line) => {
        const { msg, run, level } = line.startsWith("{") ? JSON.parse(line) : { msg: "", run: "", level: 50 };
        if (msg === "ready") resolve();
        else if (msg === "supervising a run") this.supervised.add(run);
        else if (msg === "joined a run") this.runs.add(run);
        else if (msg === "left a run") this.runs.delete(run);
        else if (level > 30) console.error(line);
      });
    });
  }

  async read(): Promise<Reading> {
    this.child.send("read");
    const died = this.ended.then(() => Promise.reject(new Error("a node died")));
    return (await Promise.race([once(this.child, "message"), died]))[0];
  }

  async kill(): Promise<void> {
    this.child.kill("SIGKILL");
    await this.ended;
  }
}

export interface ProbedCluster {
  server: string;
  /** The broker's folder. */
  store: string;
  nodes: ProbedNode[];
  connection: NatsConnection;
}

/** A broker on a free loopback port and this many nodes, for as long as `use` takes. */
export async function withProbedCluster(count: number, use: (cluster: ProbedCluster) => Promise<void>): Promise<void> {
  const store = mkdtempSync(join(tmpdir(), "atoll-cluster-"));
  process.on("exit", () => rmSync(store, { recursive: true, force: true, maxRetries: 5 }));
  const broker = await startBroker({ port: 0, store });
  // The broker first, or it would write to its folder while that is being removed.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => broker.stop().then(() => process.exit(130)));
  const connection = await connect({ servers: broker.url });
  const nodes: ProbedNode[] = [];
  try {
    // A few at a time, since a node that is starved of a core while it dials gives up.
    while (nodes.length < count) {
      nodes.push(new ProbedNode(broker.url, `n${nodes.length + 1}`));
      if (nodes.length % 4 === 0 || nodes.length === count) await Promise.all(nodes.map(({ ready }) => ready));
    }
    await use({ server: broker.url, store, nodes, connection });
  } finally {
    await Promise.all(nodes.map((node) => node.kill()));
    await connection.close();
    await broker.stop();
  }
}
