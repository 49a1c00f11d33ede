import * as z from "zod/mini";
import type { Result } from "../../src/result.js";
import { anyNumber, count, failure, message, name, outline, workerId } from "./values.js";

export const MODES = ["auto", "islands"] as const;
export type Mode = (typeof MODES)[number];

export const MAX_WORKERS = 1024;

const nodeInfo = z.object({
  id: name,
  /** What people call it. Two nodes may share one. */
  name: z.string().check(z.maxLength(200)),
  workers: count.check(z.gte(1), z.lte(MAX_WORKERS)),
});
export type NodeInfo = z.infer<typeof nodeInfo>;

/** Asks every node for its presence at once. */
export const roll = message("roll", {});
export const presence = message("presence", { node: nodeInfo, leaving: z.boolean() });

/** What a supervisor needs to know of a run. The code and the data are in the store. */
const brief = z.object({
  run: name,
  outline,
  mode: z.enum(MODES),
  /** The most workers that the run may use. */
  workers: z.nullable(count.check(z.gte(1))),
});
export type Brief = z.infer<typeof brief>;

export const supervise = message("supervise", { brief, nodes: z.array(nodeInfo) });

/** From a node: this worker could not load the problem, or has died. */
export const broken = message("broken", { worker: workerId, reason: z.string() });

/** From a client: it is still there, and wants the run to go on, to stop, or has its outcome. */
export const attend = message("attend", { wish: z.enum(["run", "stop", "close"]) });

/** To the nodes: the run's workers can go. */
export const end = message("end", {});

export const progress = message("progress", {
  seconds: z.number(),
  /** Of the island that is furthest behind. */
  generation: count,
  evaluations: count,
  failures: count,
  firstFailure: z.nullable(failure),
  best: z.nullable(anyNumber),
  /** How many the run has in use. */
  nodes: count,
  workers: count,
});
export type Progress = Omit<z.infer<typeof progress>, "type">;

const resultShape = z.object({ format: z.literal(1), best: z.object({ fitness: anyNumber }), cost: z.object({}) });
export const result = message("result", { result: z.custom<Result>((value) => resultShape.safeParse(value).success) });
export const failed = message("failed", { reason: z.string() });
export type Outcome = z.infer<typeof result | typeof failed>;
