import { Worker } from "node:worker_threads";
import { REPEAT_MS } from "../../actors/messages/message.js";
import type { Outline } from "../../src/problem/plan.js";
import type { Lease, SharedLease } from "../store/lease.js";
import type { ServerOptions } from "../transport/connect.js";
import type { Link, Log } from "../transport/link.js";
import { SupervisorRunner } from "./supervisor-runner.js";

/** A checkpoint or a result of this size takes about a tenth of a second to read or to store. */
const MANY_ISLANDS = 500;
const MANY_GENES = 1e6;
/** A thread that has been silent for this long is taken to be stuck, and the run is left to another node. */
const STUCK_MS = 120_000;

export interface SupervisorJob {
  server: ServerOptions;
  lease: SharedLease;
}

/** The thread says "alive" once it has its connection, and then whenever it is free to renew the lease itself. */
export type FromSupervisor = { kind: "alive" } | { kind: "log"; level: keyof Log; fields: object; text: string };

/** Says whether the run's supervisor can be busy for long enough to delay the lease and the node's heartbeats. */
export function needsOwnThread({ settings, genome }: Outline): boolean {
  return settings.islands >= MANY_ISLANDS || settings.population * genome.length >= MANY_GENES;
}

/** Runs a supervisor in a thread with its own connection, and renews its lease while that thread is busy. */
export class SupervisorThread {
  private worker: Worker | undefined = undefined;
  private fallback: SupervisorRunner | undefined = undefined;
  private resigning = false;
  private heardAt = performance.now();
  private renewing = false;

  constructor(
    private readonly link: Link,
    private readonly lease: Lease,
    private readonly server: ServerOptions,
  ) {}

  /** Resolves when the run has ended, or is another's to supervise. It never rejects. */
  async serve(findNodes: Parameters<SupervisorRunner["serve"]>[0]): Promise<void> {
    const { link, lease, server } = this;
    const workerData: SupervisorJob = { server, lease: lease.share() };
    const worker = new Worker(new URL("./supervisor.cjs", import.meta.url), { execArgv: [], workerData });
    this.worker = worker;
    let connected = false;
    let failure: unknown;
    worker.on("message", (message: FromSupervisor) => {
      connected = true;
      this.heardAt = performance.now();
      if (message.kind === "log") link.log[message.level](message.fields, message.text);
    });
    worker.on("error", (error) => (failure = error));
    const watch = setInterval(() => this.standIn(worker), REPEAT_MS);
    await new Promise((resolve) => worker.once("exit", resolve));
    clearInterval(watch);
    if (failure === undefined) return;
    this.fallback = new SupervisorRunner(link, lease);
    if (connected) return await this.fallback.breakOff(failure);
    link.log.warn({ run: lease.record.name, err: failure }, "the supervisor cannot have a thread of its own");
    if (this.resigning) this.fallback.resign();
    await this.fallback.serve(findNodes);
  }

  resign(): void {
    this.resigning = true;
    this.worker?.postMessage("resign");
    this.fallback?.resign();
  }

  private standIn(worker: Worker): void {
    const silentMs = performance.now() - this.heardAt;
    if (silentMs > STUCK_MS) void worker.terminate();
    if (silentMs < REPEAT_MS / 2 || this.renewing) return;
    this.renewing = true;
    // The thread finds out for itself if the store is away or the lease is lost.
    const done = (): boolean => (this.renewing = false);
    this.lease.renew(() => ({})).then(done, done);
  }
}
