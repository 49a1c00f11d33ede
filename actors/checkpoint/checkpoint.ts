import * as z from "zod/mini";
import { islandSnapshot, workerUsage } from "../messages/islands.js";
import { count } from "../messages/values.js";

const usage = z.object({
  seconds: z.number(),
  workers: z.array(z.extend(workerUsage, { node: z.string(), master: z.boolean() })),
  migrantWaitMs: z.number(),
  queueWaitMs: z.number(),
});

/** What the run has cost so far. */
export type Usage = z.infer<typeof usage>;

export const checkpoint = z.object({
  /** No epoch up to this one ends the run, and no island needs earlier migrants than it holds itself. */
  committedEpoch: count,
  islands: z.array(islandSnapshot),
  usage: z.optional(usage),
});

/** All that a run needs to go on. It is stored, so a change to it needs a new format. */
export type Checkpoint = z.infer<typeof checkpoint>;
