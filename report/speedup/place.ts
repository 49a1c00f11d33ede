import { availableParallelism, cpus } from "node:os";
import { stoppedEarly } from "../../cluster/client/preflight.js";
import { discoverNodes, isCompatible, NO_NODE_MS } from "../../cluster/transport/discover.js";
import { NO_LOG } from "../../cluster/transport/link.js";
import { serverName } from "../../cluster/transport/servers.js";
import type { Access } from "./options.js";

/** A place is the machine or the cluster that a study runs on. */
export interface Place {
  name: string;
  /** The capacity is the number of this machine's cores, or of the cluster's workers. */
  capacity: number;
}

export async function describePlace(access: Access): Promise<Place> {
  const { server, minNodes, signal, onWait } = access;
  if (!server) {
    const cores = availableParallelism();
    return { name: `threads on ${cores} × ${cpus()[0]?.model.trim() ?? "unknown processor"}`, capacity: cores };
  }
  const { connectToServer } = await import("../../cluster/transport/connect.js");
  const link = await connectToServer({ ...access, server }, NO_LOG);
  const waitForNodes = minNodes
    ? { least: minNodes, timeoutMs: Number.POSITIVE_INFINITY, onWait }
    : { least: 1, timeoutMs: NO_NODE_MS };
  const nodes = await discoverNodes(link, { ...waitForNodes, signal }).finally(() => link.close());
  if (signal?.aborted) throw stoppedEarly();
  const capacity = nodes.filter(isCompatible).reduce((sum, { node }) => sum + node.workers, 0);
  return { name: `the cluster at ${serverName(server)}`, capacity };
}
