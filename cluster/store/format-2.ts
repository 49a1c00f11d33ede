// These schemas describe what is stored today. They build on the frozen ones of format 1, and never on a message's.
// Until this format is released, a new optional field is one line in its object. After that it needs a format 3.
import * as z from "zod/mini";
import * as v1 from "./format-1.js";

const { count, name } = v1;

const progress = z.extend(v1.progress, {});
const status = z.extend(v1.status, { progress });

export const record = z.extend(z.omit(v1.record, { launch: true, wish: true, reign: true, shipment: true }), {
  /** Each start or resume draws a new attempt, so that messages of an earlier one are ignored. */
  attempt: name,
  desiredState: v1.record.shape.wish,
  /** This number counts the supervisors that have held the lease. */
  fencingToken: count,
  /** This is the key of the blob that holds the problem. */
  bundle: name,
  status: z.nullable(status),
  /** This is true if the user stated `generations`. A run that began in format 1 does not say. */
  generationsStated: z.optional(z.boolean()),
});

const tally = z.extend(z.omit(v1.tally, { stillborn: true }), { firstPopulationFailed: z.boolean() });
const population = z.extend(v1.population, {});
const champion = z.extend(v1.champion, {});
const islandState = z.extend(v1.islandState, { tally, population, champion });
const migrants = z.extend(v1.migrants, {});

const islandSnapshot = z.object({
  island: count,
  states: z.array(z.nullable(islandState)).check(z.minLength(1)),
  flagChanges: z.array(z.object({ epoch: count, stopFlags: count })),
  inbox: z.array(migrants),
  outbox: z.array(migrants),
});

const workerUsage = z.extend(z.omit(v1.workerUsage, { steward: true }), { master: z.boolean() });

export const checkpoint = z.object({
  committedEpoch: count,
  islands: z.array(islandSnapshot),
  usage: z.optional(z.extend(v1.usage, { workers: z.array(workerUsage) })),
});

/** A new field of the outline must be absent for a problem that does not use it, as it is in older runs. */
export const outline = z.extend(v1.outline, {
  objectives: z.optional(z.record(z.string(), v1.outline.shape.goal)),
  subjectTo: z.optional(z.record(z.string(), z.object({ min: z.optional(z.number()), max: z.optional(z.number()) }))),
});
export const bundle = z.extend(v1.bundle, {});
export const result = v1.result;
