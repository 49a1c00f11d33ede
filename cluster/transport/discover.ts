import { setTimeout as sleep } from "node:timers/promises";
import { type MessageOf, PROTOCOL } from "../../actors/messages/message.js";
import { hasLabels, type NodeInfo } from "../../actors/messages/runs.js";
import { subjects } from "../../actors/messages/subjects.js";
import type { Link } from "./link.js";

/** Nodes answer within one round trip, so discovery ends when no new node has answered for this long. */
const QUIET_MS = 80;
const POLL_MS = 10;
export const NO_NODE_MS = 2000;

export type Presence = MessageOf<"presence">;

export interface Discovery {
  /** Discovery waits for `least` compatible nodes, but for no longer than `timeoutMs`. */
  least: number;
  timeoutMs: number;
  /** Only nodes with these labels count towards `least`. */
  require?: readonly string[];
  quietMs?: number;
  signal?: AbortSignal;
  /** While too few nodes have answered, discovery calls this each time that their number changes. */
  onWait?(nodes: number): void;
}

export const isCompatible = ({ protocol }: Presence): boolean => protocol === PROTOCOL;

/** Asks all nodes on the bus to announce themselves, and lists them in order of name. */
export async function discoverNodes(link: Link, discovery: Discovery): Promise<Presence[]> {
  const { least, timeoutMs, quietMs = QUIET_MS, require, signal, onWait } = discovery;
  const nodes = new Map<string, Presence>();
  const began = performance.now();
  let changedAt = began;
  let told = -1;
  const unsubscribe = link.listen(subjects.presence, (message) => {
    if (message.type !== "presence") return;
    const here = message.state === "here";
    if (nodes.has(message.node.id) !== here) changedAt = performance.now();
    if (here) nodes.set(message.node.id, message);
    else nodes.delete(message.node.id);
  });
  link.send(subjects.allNodes, { type: "roll" });
  while (!signal?.aborted && performance.now() - began < timeoutMs) {
    await sleep(POLL_MS);
    if (performance.now() - changedAt < quietMs) continue;
    const usable = [...nodes.values()].filter((found) => isCompatible(found) && hasLabels(found.node, require)).length;
    if (usable >= least) break;
    if (usable !== told) onWait?.(usable);
    told = usable;
  }
  unsubscribe();
  return [...nodes.values()].sort((a, b) => a.node.name.localeCompare(b.node.name));
}

/** Lists the nodes that answer now and whose version can work with this one. */
export async function rollCall(link: Link): Promise<NodeInfo[]> {
  const found = await discoverNodes(link, { least: 1, timeoutMs: NO_NODE_MS });
  return found.filter(isCompatible).map(({ node }) => node);
}
