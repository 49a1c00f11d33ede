import * as z from "zod/mini";
import { effort, islandMemory } from "./islands.js";
import { count } from "./values.js";

const hours = z.object({
  seconds: z.number(),
  workers: z.array(z.extend(effort, { node: z.string(), steward: z.boolean() })),
  migrantWaitMs: z.number(),
  queueWaitMs: z.number(),
});

/** What the run has cost so far. */
export type Hours = z.infer<typeof hours>;

export const checkpoint = z.object({
  /** No epoch up to this one ends the run, and no island needs earlier migrants than it holds itself. */
  floor: count,
  islands: z.array(islandMemory),
  hours: z.optional(hours),
});

/** All that a run needs to go on. It is stored, so a change to it needs a new format. */
export type Checkpoint = z.infer<typeof checkpoint>;
