import { availableParallelism } from "node:os";
import { discoverNodes, isCompatible, type Presence } from "../transport/discover.js";
import type { Link } from "../transport/link.js";
import { VERSION } from "../version.js";
import { listRuns } from "./status.js";

/** `atoll nodes --json` lists one of these for each node. */
export interface NodeSummary {
  name: string;
  workers: number;
  version: string;
  /** A node is compatible if its version of atoll can work with this one. */
  compatible: boolean;
  /** The load is how many cores the node's process kept busy in the last second, or null if that is not known. */
  load: number | null;
  runs: string[];
  /** The field is absent for a node with no labels. */
  labels?: string[];
}

export function nodeSummaryOf(presence: Presence): NodeSummary {
  const { node, version, load, runs } = presence;
  return {
    name: node.name,
    workers: node.workers,
    version,
    compatible: isCompatible(presence),
    load,
    runs,
    ...(node.labels && { labels: node.labels }),
  };
}

/** Lists the cluster's nodes. With no server, this machine is the only node. */
export async function listNodes(link: Link): Promise<NodeSummary[]> {
  if (!link.local) return (await discoverNodes(link, { least: 0, timeoutMs: 5000, quietMs: 400 })).map(nodeSummaryOf);
  const runs = (await listRuns(link)).filter(({ state }) => state === "running").map(({ name }) => name);
  return [{ name: "local", workers: availableParallelism(), version: VERSION, compatible: true, load: null, runs }];
}
