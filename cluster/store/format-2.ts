// These schemas describe what is stored today. They build on the frozen ones of format 1, and never on a message's.
// Until this format is released, a new optional field is one line in its object. After that it needs a format 3.
import * as z from "zod/mini";
import * as v1 from "./format-1.js";

const { count, name } = v1;

const progress = z.extend(v1.progress, { awaited: z.optional(z.object({ evaluations: count, seconds: z.number() })) });
const status = z.extend(v1.status, { judgedEpoch: z.optional(count), progress });

export const record = z.extend(z.omit(v1.record, { launch: true, wish: true, reign: true, shipment: true }), {
  /** Each start or resume draws a new attempt, so that messages of an earlier one are ignored. */
  attempt: name,
  desiredState: v1.record.shape.wish,
  /** This number counts the supervisors that have held the lease. */
  fencingToken: count,
  /** The blob of this key holds the problem. */
  bundle: name,
  status: z.nullable(status),
  /** The user stated `generations`. A run that began in format 1 does not say. */
  generationsStated: z.optional(z.boolean()),
  /** The mode says how much the journal keeps. A run that began in format 1 has had no journal, and does not say. */
  history: z.optional(z.enum(["auto", "all", "off"])),
  /** The run uses only nodes with these labels. With no server, its slots get these GPUs. */
  require: z.optional(z.array(name)),
  gpus: z.optional(z.array(z.string())),
  /** A pause or a stop waits this long for the evaluations in flight. */
  graceSeconds: z.optional(z.number()),
});

const tally = z.extend(z.omit(v1.tally, { stillborn: true }), {
  firstPopulationFailed: z.boolean(),
  ruledOut: z.optional(z.object({ total: count, inARow: count })),
});
const anyNumber = z.custom<number>((value) => typeof value === "number");
const outputs = z.record(z.string(), z.union([anyNumber, z.string(), z.boolean(), z.null()]));
const population = z.extend(v1.population, {});
const champion = z.extend(v1.champion, { outputs: z.optional(outputs) });
const costs = z.array(z.number());
const front = z.object({
  members: z.array(
    z.object({ genes: v1.population.shape.genes, costs, outputs, generation: count, foundBy: z.optional(z.string()) }),
  ),
  dropped: v1.population.shape.genes,
  lastGain: z.array(costs),
});
const islandState = z.extend(v1.islandState, { front: z.optional(front), tally, population, champion });
const migrants = z.extend(v1.migrants, { outputs: z.optional(outputs), records: z.optional(z.array(outputs)) });

const islandSnapshot = z.object({
  island: count,
  states: z.array(z.nullable(islandState)).check(z.minLength(1)),
  flagChanges: z.array(z.object({ epoch: count, stopFlags: count })),
  inbox: z.array(migrants),
  outbox: z.array(migrants),
  journal: z.optional(z.object({ from: count, bytes: count, whole: z.boolean(), eachMs: z.number() })),
});

const workerUsage = z.extend(z.omit(v1.workerUsage, { steward: true }), { master: z.boolean() });

export const checkpoint = z.object({
  committedEpoch: count,
  islands: z.array(islandSnapshot),
  usage: z.optional(z.extend(v1.usage, { workers: z.array(workerUsage) })),
  known: z.optional(z.array(z.object({ tally, champion }))),
});

const warmStartCounts = z.object({
  scored: count,
  failed: count,
  suggested: count,
  ruledOut: count,
  outside: count,
  repeated: count,
  surplus: count,
});

const warmStart = z.object({
  genes: population.shape.genes,
  merits: population.shape.merits,
  outputs: z.optional(z.custom<(z.infer<typeof outputs> | null)[]>(Array.isArray)),
  causes: z.array(z.string()),
  suggestions: population.shape.genes,
  counts: warmStartCounts,
});

/** A new field of the outline must be absent for a problem that does not use it, as it is in older runs. */
export const outline = z.extend(v1.outline, {
  objectives: z.optional(z.record(z.string(), v1.outline.shape.goal)),
  subjectTo: z.optional(z.record(z.string(), z.object({ min: z.optional(z.number()), max: z.optional(z.number()) }))),
  warmStart: z.optional(warmStartCounts),
});
export const bundle = z.extend(v1.bundle, {
  programFiles: z.array(z.extend(v1.bundle.shape.programFiles.def.element, { template: z.optional(z.string()) })),
  warmStart: z.optional(warmStart),
});
export const result = v1.result;

const journalHead = {
  term: count,
  island: count,
  node: z.nullable(z.string()),
  worker: z.number(),
  ms: z.number(),
  endedAt: z.number(),
  genes: population.shape.genes,
};
const listOf = <T>(isItem: (item: unknown) => boolean): z.ZodMiniType<T> =>
  z.custom<T>((list) => Array.isArray(list) && list.every(isItem));
const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;

/** An evaluation's details and a call's outcome are carried whole. */
export const journalEntry = z.discriminatedUnion("kind", [
  z.object({
    ...journalHead,
    kind: z.enum(["search", "final", "copy"]),
    generation: count,
    ids: listOf<number[]>(Number.isInteger),
    merits: population.shape.merits,
    details: listOf<{ id: number; merit: number }[]>(isObject),
  }),
  z.object({
    ...journalHead,
    kind: z.literal("call"),
    name: z.enum(["describe", "fitness", "charts", "gradient", "improve"]),
    ids: z.tuple([count]),
    outcome: z.custom<object>(isObject),
  }),
]);

const bytes = v1.bundle.shape.files.def.element.shape.bytes;
/** A log had `size` bytes, of which these are the last. */
const log = z.object({ end: bytes, size: count });

/** The store keeps these logs and files of one evaluation by a program. */
export const keptFiles = z.object({
  node: z.string(),
  command: z.array(z.string()),
  failure: z.nullable(z.string()),
  stdout: log,
  stderr: log,
  files: z.array(z.object({ name: z.string(), bytes, executable: z.boolean() })),
  /** There was no room for these files. Only the first few are listed. */
  leftOut: z.array(z.object({ name: z.string(), size: count })),
});
