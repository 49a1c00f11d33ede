// These schemas describe what atoll 0.1.0 stored. The format is released, so nothing in this file may change.
import * as z from "zod/mini";
import type { Genes } from "../../src/genome/genome.js";

export const count = z.int().check(z.gte(0));
export const name = z.string().check(z.regex(/^[A-Za-z0-9][\w-]{0,63}$/));
const values = z.record(z.string(), z.unknown());
/** Unlike `z.number()`, this schema takes infinities and NaN. */
const anyNumber = z.custom<number>((value) => typeof value === "number");
const doubles = z.custom<Float64Array>((value) => value instanceof Float64Array);
const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array);
const anyObject = z.custom<object>((value) => typeof value === "object" && value !== null);
const genes = z.custom<Genes>((value) => typeof value === "object" && value !== null);
const failure = z.object({ genes, cause: z.string() });
/** The value is checked by the shape, and is then passed on whole, with its keys in their order. */
const atLeast = (shape: z.core.$ZodShape): z.ZodMiniType<object> => {
  const schema = z.object(shape);
  return z.custom<object>((value) => schema.safeParse(value).success);
};
const limit = z.optional(z.nullable(z.number()));

export const limits = z.object({
  generations: limit,
  stall: limit,
  target: limit,
  maxEvaluations: limit,
  timeLimit: limit,
});

export const progress = z.object({
  seconds: z.number(),
  generation: count,
  evaluations: count,
  failures: count,
  firstFailure: z.nullable(failure),
  best: z.nullable(anyNumber),
  violation: z.optional(anyNumber),
  nodes: count,
  workers: count,
});

export const status = z.object({
  progress,
  mode: z.nullable(z.enum(["islands", "master-slave"])),
  genes: z.nullable(genes),
  nodes: z.array(z.string()),
  islands: z.array(z.tuple([z.int(), count, z.nullable(anyNumber)])),
});

const given = z.object({ settings: values, data: z.record(z.string(), z.string()), params: values });

export const record = z.object({
  name,
  /** This is the problem file, as the user named it. */
  file: z.string(),
  /** The field is absent where it is too long for a record. */
  given: z.optional(given),
  createdAt: z.number(),
  updatedAt: z.number(),
  launch: name,
  protocol: count,
  state: z.enum(["running", "paused", "finished", "failed"]),
  wish: z.enum(["run", "pause", "stop"]),
  /** The reason says why the run stopped or failed. */
  reason: z.nullable(z.string()),
  mode: z.enum(["auto", "islands", "master-slave"]),
  workers: z.nullable(count.check(z.gte(1))),
  /** These limits win over those of the outline. */
  limits,
  /** The supervisor holds the lease, and keeps it by rewriting this record each second. */
  supervisor: z.nullable(z.object({ node: z.string(), host: z.string(), pid: count })),
  reign: count,
  status: z.nullable(status),
  // The remaining fields are the keys of blobs.
  outline: name,
  shipment: name,
  /** The newest checkpoint comes first. */
  checkpoints: z.array(name),
  /** A higher budget goes on from this checkpoint, the newest that no island's budget has shaped. */
  unspent: z.nullable(name),
  result: z.nullable(name),
});

export const tally = z.object({
  generation: count,
  evaluations: count,
  failures: count,
  firstFailure: z.nullable(failure),
  stillborn: z.boolean(),
  gainedTo: anyNumber,
  gainedAt: count,
  scoredAt: count,
  searches: z.optional(
    z.array(z.object({ name: z.string(), evaluations: count, improvements: count, merit: anyNumber })),
  ),
});

export const population = z.object({ genes: doubles, merits: doubles });

export const champion = z.object({
  merit: anyNumber,
  generation: count,
  genomes: z.array(doubles),
  foundBy: z.optional(z.string()),
});

export const islandState = z.object({
  tally,
  random: z.object({ a: z.int(), b: z.int(), c: z.int(), d: z.int() }),
  population,
  /** The algorithm checks its own state. */
  search: z.optional(anyObject),
  champion,
  trace: z.object({
    cells: doubles,
    stride: count,
    pending: z.object({ migrants: count, migrantGain: anyNumber, localSearches: count, localGain: anyNumber }),
  }),
});

export const migrants = z.object({
  type: z.literal("migrants"),
  from: count,
  epoch: count,
  last: z.boolean(),
  genes: doubles,
  merits: doubles,
  foundBy: z.optional(z.string()),
});

const islandSnapshot = z.object({
  island: count,
  states: z.array(z.nullable(islandState)).check(z.minLength(1)),
  standings: z.array(z.object({ epoch: count, standing: count })),
  inbox: z.array(migrants),
  outbox: z.array(migrants),
});

export const workerUsage = z.object({
  worker: z.string(),
  calls: count,
  fitnessMs: z.number(),
  searchMs: z.number(),
  node: z.string(),
  steward: z.boolean(),
});

export const usage = z.object({
  seconds: z.number(),
  workers: z.array(workerUsage),
  migrantWaitMs: z.number(),
  queueWaitMs: z.number(),
});

export const checkpoint = z.object({ floor: count, islands: z.array(islandSnapshot), hours: z.optional(usage) });

/** The settings and the genome are checked in full when a worker plans the run from them. */
export const outline = z.object({
  genome: atLeast({ type: z.string(), length: count }),
  goal: z.enum(["maximize", "minimize"]),
  constrained: z.optional(z.literal(true)),
  settings: atLeast({
    population: count,
    islands: count.check(z.gte(1), z.lte(10_000)),
    migrationInterval: count.check(z.gte(1)),
    migrationLag: count,
    timeLimit: z.nullable(z.number()),
    timeout: z.nullable(z.number()),
  }),
});

export const dataFile = z.object({ name: z.string(), shownAs: z.string(), bytes });

export const bundle = z.object({
  code: z.string(),
  files: z.array(dataFile),
  programFiles: z.array(z.object({ name: z.string(), bytes: z.nullable(bytes), executable: z.boolean() })),
  params: values,
  settings: values,
  concurrency: z.int().check(z.gte(1)),
  digest: z.string(),
});

/** A result is public, and has a format number of its own. */
export const result = atLeast({
  format: z.literal(1),
  best: z.object({ fitness: anyNumber }),
  settings: anyObject,
  trace: z.custom(Array.isArray),
}) as z.ZodMiniType<{ settings: object }>;
