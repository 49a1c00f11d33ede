import { availableParallelism } from "node:os";
import { rollCall } from "../transport/discover.js";
import { openLink } from "../transport/open.js";
import type { RunOptions } from "./options.js";
import { waitForNodes } from "./wait-for-nodes.js";

/** Counts the evaluations that the run's workers can have in flight, once the nodes that it waits for are there. */
export async function countSlots(options: RunOptions): Promise<number> {
  const { server, workers, concurrency = 1 } = options;
  if (!server) return concurrency * (workers ?? availableParallelism());
  const link = await openLink(options);
  try {
    await waitForNodes(link, { ...options, onNotice: undefined });
    const all = (await rollCall(link)).reduce((sum, node) => sum + node.workers, 0);
    return concurrency * Math.max(1, Math.min(all, workers ?? all));
  } finally {
    await link.close();
  }
}
