import { hasLabels } from "../../actors/messages/runs.js";
import { InputError } from "../../src/errors.js";
import { describeLabels } from "../labels.js";
import { discoverNodes, isCompatible, NO_NODE_MS, type Presence } from "../transport/discover.js";
import type { Link } from "../transport/link.js";
import { VERSION } from "../version.js";
import { type Placement, type RunEvents, resourcesOf } from "./options.js";
import { stoppedEarly } from "./preflight.js";

export function whyRefused({ node, version }: Presence): string {
  return `node ${node.name} is refused, because its atoll ${version} cannot work with this ${VERSION}`;
}

/** Waits for the nodes that a run needs before it starts, and picks the one to supervise it. */
export async function waitForNodes(link: Link, options: Placement & RunEvents): Promise<string | null> {
  if (link.local) return null;
  const { minNodes, signal, onWait, onNotice } = options;
  const { require } = resourcesOf(options);
  const wait = minNodes
    ? { least: minNodes, timeoutMs: Number.POSITIVE_INFINITY, onWait }
    : { least: 1, timeoutMs: NO_NODE_MS };
  const found = await discoverNodes(link, { ...wait, require, signal });
  if (signal?.aborted) throw stoppedEarly();
  const usable = found.filter(isCompatible);
  const refused = found.filter((presence) => !isCompatible(presence)).map(whyRefused);
  if (usable.length === 0) {
    const server = link.repository.store.place.replace(/^.* /, "");
    const advice = `start one with \`atoll node --server ${server}\`, or wait for one with --min-nodes 1`;
    throw new InputError(`${refused[0] ?? `the server at ${server} has no node`}: ${advice}`);
  }
  if (require && !usable.some(({ node }) => hasLabels(node, require))) {
    const advice = `start one with \`atoll node --label ${require.join()}\`, or wait for one with --min-nodes 1`;
    throw new InputError(`no node has ${describeLabels(require)}: ${advice}`);
  }
  for (const text of refused) onNotice?.(`Note: ${text}.`);
  return usable[Math.floor(Math.random() * usable.length)].node.id;
}
