import { availableParallelism } from "node:os";
import { subjects } from "../../actors/messages/subjects.js";
import { InputError, RunError } from "../../src/errors.js";
import type { Result } from "../../src/result/result.js";
import { ClusterNode } from "../node/node.js";
import type { Thread } from "../node/thread.js";
import type { RunRecord } from "../store/record.js";
import { discoverNodes, isCompatible, NO_NODE_MS, type Presence } from "../transport/discover.js";
import type { Link } from "../transport/link.js";
import { VERSION } from "../version.js";
import { follow } from "./follow.js";
import type { Placement, RunEvents } from "./options.js";
import { stoppedEarly } from "./preflight.js";

/** The run has no result, because someone paused it. */
export class Paused extends RunError {
  constructor(readonly record: RunRecord) {
    super(`run ${record.name} is paused: go on with \`atoll resume ${record.name}\``);
  }
}

export function refusal({ node, version }: Presence): string {
  return `node ${node.name} is refused, because its atoll ${version} cannot work with this ${VERSION}`;
}

/** Waits for the nodes that a run needs before it starts, and picks the one to supervise it. */
export async function waitForNodes(link: Link, options: Placement & RunEvents): Promise<string | null> {
  if (link.local) return null;
  const { minNodes, signal, onWait, onNotice } = options;
  const wait = minNodes
    ? { least: minNodes, patienceMs: Number.POSITIVE_INFINITY, onWait }
    : { least: 1, patienceMs: NO_NODE_MS };
  const found = await discoverNodes(link, { ...wait, signal });
  if (signal?.aborted) throw stoppedEarly();
  const usable = found.filter(isCompatible);
  const refused = found.filter((presence) => !isCompatible(presence)).map(refusal);
  if (usable.length === 0) {
    const server = link.repository.store.place.replace(/^.* /, "");
    const advice = `start one with \`atoll node --server ${server}\`, or wait for one with --min-nodes 1`;
    throw new InputError(`${refused[0] ?? `the server at ${server} has no node`}: ${advice}`);
  }
  for (const text of refused) onNotice?.(`Note: ${text}.`);
  return usable[Math.floor(Math.random() * usable.length)].node.id;
}

export function nudge(link: Link, run: string, node: string | null): void {
  link.send(subjects.allNodes, { type: "nudge", run, node });
}

/** Sees a run through to its result. With no server this process is its node, and `spares` its first threads. */
export async function awaitResult(
  link: Link,
  record: RunRecord,
  events: RunEvents,
  spares?: Thread[],
): Promise<Result> {
  if (!link.local || record.state !== "running") return await resultOf(link, await follow(link, record, events));
  const node = new ClusterNode(link, "local", record.workers ?? availableParallelism(), spares);
  try {
    await node.supervise(await link.repository.find(record.name));
    return await resultOf(link, await follow(link, record, { ...events, hosting: true }));
  } finally {
    await node.close();
  }
}

export async function resultOf(link: Link, record: RunRecord): Promise<Result> {
  if (record.state === "paused") throw new Paused(record);
  if (record.state === "failed") throw new RunError(record.reason ?? "the run failed");
  return await link.repository.result(record);
}
