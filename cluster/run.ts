import { randomBytes } from "node:crypto";
import { availableParallelism } from "node:os";
import { parse } from "node:path";
import { fileURLToPath } from "node:url";
import type { NodeInfo } from "../actors/messages/runs.js";
import { InputError, show } from "../src/errors.js";
import type { Result } from "../src/result.js";
import { LocalBus } from "./bus.js";
import { startAndFollow } from "./client.js";
import { discoverNodes } from "./discover.js";
import { Link, NO_LOG } from "./link.js";
import { ClusterNode } from "./node/node.js";
import { checkRunOptions, type RunOptions } from "./options.js";
import { scout, stoppedEarly } from "./problem/scout.js";
import { MemoryStore, shipmentKey } from "./store.js";
import type { Thread } from "./thread/thread.js";

const NO_NODE_MS = 2000;

/** A way to the nodes that a run starts on. */
interface Venue {
  link: Link;
  nodes: NodeInfo[];
}

/** Runs a problem file on this machine's threads, or with `server` on a cluster. `options` win over its settings. */
export async function run(problemFile: string | URL, options: RunOptions = {}): Promise<Result> {
  const settings = checkRunOptions(options);
  const { data = {}, params = {}, concurrency = 1, mode = "auto", workers = null, server, signal } = options;
  const file = problemFile instanceof URL ? fileURLToPath(problemFile) : problemFile;
  const { outline, shipment, thread } = await scout(
    { file, data, params, settings, concurrency, remote: !!server },
    signal,
  );
  const name = options.name ?? nameAfter(file);
  if (server) thread.end();
  const { link, nodes } = server ? await onCluster(server, options) : onThisMachine(options, thread);
  try {
    if (await link.store.has(shipmentKey(name))) {
      throw new InputError(`the run's name is ${show(name)}, but a run of that name is under way: choose another`);
    }
    options.onStart?.({ name, ...outline });
    await link.store.put(shipmentKey(name), shipment);
    return await startAndFollow(link, { run: name, outline, mode, workers }, nodes, options);
  } finally {
    await link.close();
  }
}

function nameAfter(file: string): string {
  const stem = parse(file)
    .name.replace(/[^\w-]+/g, "-")
    .replace(/^[_-]+/, "")
    .slice(0, 40);
  return `${stem || "run"}-${randomBytes(3).toString("hex")}`;
}

function onThisMachine({ workers = availableParallelism() }: RunOptions, spare: Thread): Venue {
  const link = new Link(new LocalBus(), new MemoryStore(), NO_LOG, async () => {
    node.close();
    spare.end();
  });
  const node: ClusterNode = new ClusterNode(link, "local", workers, spare);
  return { link, nodes: [node.info] };
}

async function onCluster(server: string, options: RunOptions): Promise<Venue> {
  const { minNodes, signal, onWait } = options;
  const { connectToServer, serverName } = await import("./nats/connect.js");
  const link = await connectToServer({ ...options, server }, NO_LOG);
  const muster = minNodes
    ? { least: minNodes, patienceMs: Number.POSITIVE_INFINITY, onWait }
    : { least: 1, patienceMs: NO_NODE_MS };
  const nodes = await discoverNodes(link, { ...muster, signal });
  if (nodes.length > 0 && !signal?.aborted) return { link, nodes };
  await link.close();
  if (signal?.aborted) throw stoppedEarly();
  const shown = serverName(server);
  throw new InputError(
    `the server at ${shown} has no node: start one with \`atoll node --server ${shown}\`, or wait for one with --min-nodes 1`,
  );
}
