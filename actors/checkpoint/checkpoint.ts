import * as z from "zod/mini";
import { islandSnapshot, workerUsage } from "../messages/islands.js";
import { champion, count, tally } from "../messages/values.js";

const usage = z.object({
  seconds: z.number(),
  workers: z.array(z.extend(workerUsage, { node: z.string(), master: z.boolean() })),
  migrantWaitMs: z.number(),
  queueWaitMs: z.number(),
});

/** The usage is what the run has cost so far. */
export type Usage = z.infer<typeof usage>;

export const checkpoint = z.object({
  /** No epoch up to this one ends the run, and no island needs earlier migrants than it holds itself. */
  committedEpoch: count,
  islands: z.array(islandSnapshot),
  usage: z.optional(usage),
  /** These are each island's latest counts and champion, which may be newer than its saved states. */
  known: z.optional(z.array(z.object({ tally, champion }))),
});

/** A checkpoint holds all that a run needs to go on. The store has schemas of its own for it, one for each format. */
export type Checkpoint = z.infer<typeof checkpoint>;
