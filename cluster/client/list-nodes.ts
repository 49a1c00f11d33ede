import { availableParallelism } from "node:os";
import { discoverNodes, isCompatible, type Presence } from "../transport/discover.js";
import type { Link } from "../transport/link.js";
import { VERSION } from "../version.js";
import { listRuns } from "./status.js";

/** What `atoll nodes --json` lists. */
export interface NodeSummary {
  name: string;
  workers: number;
  version: string;
  /** False for a node whose version of atoll cannot work with this one. */
  compatible: boolean;
  /** The cores that its process kept busy in the last second. Null where that is not known. */
  load: number | null;
  runs: string[];
}

export function nodeSummaryOf(presence: Presence): NodeSummary {
  const { node, version, load, runs } = presence;
  return { name: node.name, workers: node.workers, version, compatible: isCompatible(presence), load, runs };
}

/** With no server, this machine is the one node. */
export async function listNodes(link: Link): Promise<NodeSummary[]> {
  if (!link.local) return (await discoverNodes(link, { least: 0, patienceMs: 5000, quietMs: 400 })).map(nodeSummaryOf);
  const runs = (await listRuns(link)).filter(({ state }) => state === "running").map(({ name }) => name);
  return [{ name: "local", workers: availableParallelism(), version: VERSION, compatible: true, load: null, runs }];
}
