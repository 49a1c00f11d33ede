import { availableParallelism } from "node:os";
import { RunError } from "../../src/errors.js";
import { attachResult, type Result } from "../../src/result/result.js";
import { ClusterNode } from "../node/node.js";
import { SpareThreads } from "../node/spare-threads.js";
import type { RunRecord } from "../store/record.js";
import type { Link } from "../transport/link.js";
import { follow, type Watcher } from "./follow.js";

/** The run has no result, because someone paused it. */
export class Paused extends RunError {
  constructor(readonly record: RunRecord) {
    super(`run ${record.name} is paused: go on with \`atoll resume ${record.name}\``);
  }
}

/** A handle stands for a run that has been started or resumed. Whoever gets one must close it. */
export class RunHandle {
  constructor(
    readonly link: Link,
    /** The record is as it was stored at the start, and is not kept up to date. */
    readonly record: RunRecord,
    private readonly watcher: Watcher,
    /** These threads are already running, and become the first workers of a run with no server. */
    private readonly spares = new SpareThreads(),
  ) {}

  /** Waits for the run to end. With no server this process is the only node, and the run advances only in this call. */
  async result(): Promise<Result> {
    const { link, record, watcher } = this;
    if (!link.local || record.state !== "running") return await resultOf(link, await follow(link, record, watcher));
    const { gpus } = record;
    const workers = record.workers ?? gpus?.length ?? availableParallelism();
    const node = new ClusterNode(link, { name: "local", workers, gpus }, this.spares);
    try {
      await node.supervise(await link.repository.find(record.name));
      return await resultOf(link, await follow(link, record, { ...watcher, hosting: true }));
    } finally {
      await node.close();
    }
  }

  /** Frees the connection and the threads. The run stays stored, and on a cluster it goes on. */
  async close(): Promise<void> {
    this.spares.close();
    await this.link.close();
  }
}

/** Reads the result of a run that has ended, and throws if the run was paused or has failed. */
export async function resultOf(link: Link, record: RunRecord): Promise<Result> {
  if (record.state === "paused") throw new Paused(record);
  if (record.state === "failed") {
    const result = record.result === null ? undefined : await link.repository.result(record).catch(() => undefined);
    const error = new RunError(record.reason ?? "the run failed");
    if (result) attachResult(error, result);
    throw error;
  }
  return await link.repository.result(record);
}
