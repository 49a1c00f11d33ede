import { setTimeout as sleep } from "node:timers/promises";
import type { NodeInfo } from "../actors/messages/runs.js";
import { subjects } from "../actors/subjects.js";
import type { Link } from "./link.js";

/** Nodes answer a roll call within a round trip, so this long after the last answer all are in. */
const QUIET_MS = 80;
const POLL_MS = 10;

export interface Muster {
  /** How many nodes to wait for, and for how long at most. */
  least: number;
  patienceMs: number;
  signal?: AbortSignal;
  /** Called while too few have answered, each time that their number changes. */
  onWait?(nodes: number): void;
}

/** The nodes that are on the bus, by name. */
export async function discoverNodes(link: Link, { least, patienceMs, signal, onWait }: Muster): Promise<NodeInfo[]> {
  const nodes = new Map<string, NodeInfo>();
  const began = performance.now();
  let changedAt = began;
  let told = -1;
  const unsubscribe = link.listen(subjects.presence, (message) => {
    if (message.type !== "presence") return;
    if (nodes.has(message.node.id) === message.leaving) changedAt = performance.now();
    if (message.leaving) nodes.delete(message.node.id);
    else nodes.set(message.node.id, message.node);
  });
  link.send(subjects.allNodes, { type: "roll" });
  while (!signal?.aborted && performance.now() - began < patienceMs) {
    await sleep(POLL_MS);
    if (performance.now() - changedAt < QUIET_MS) continue;
    if (nodes.size >= least) break;
    if (nodes.size !== told) onWait?.(nodes.size);
    told = nodes.size;
  }
  unsubscribe();
  return [...nodes.values()].sort((a, b) => a.name.localeCompare(b.name));
}
