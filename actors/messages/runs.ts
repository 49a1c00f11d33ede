import * as z from "zod/mini";
import type { Outline } from "../../src/problem/plan.js";
import type { Result } from "../../src/result/result.js";
import { anyNumber, count, failure, genes, message, name, workerId } from "./values.js";

export const MODES = ["auto", "islands", "master-slave"] as const;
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
export const presence = message("presence", {
  node: nodeInfo,
  state: z.enum(["here", "leaving", "gone"]),
  /** Nodes and commands work together only if theirs is the same. */
  protocol: count,
  version: z.string(),
  /** The runs that it has workers for, and the share of a core that its process used in the last second. */
  runs: z.array(name),
  load: z.number(),
});

/** From a supervisor: it is alive, and its run can use this many workers. */
export const demand = message("demand", { run: name, want: count });

/** What a supervisor needs to know of a run. */
export interface RunSpec {
  run: string;
  outline: Outline;
  mode: Mode;
  /** The most workers that the run may use. */
  workers: number | null;
}

/** To the nodes: the store has a run that may need a supervisor, which should be this node, or with null any. */
export const nudge = message("nudge", { run: name, node: z.nullable(name) });

/** From a node: a worker could not load the problem, died, or had to be ended. */
export const workerLost = message("workerLost", {
  worker: workerId,
  cause: z.enum(["refusal", "crash", "timeout"]),
  /** For a refusal, the reason. Otherwise it completes "the worker ...". */
  how: z.string(),
  term: count,
  /** What an evaluator was working on: a task or 0, and a genome in it or -1. */
  task: count,
  index: z.int(),
});

export const desiredState = z.enum(["run", "pause", "stop"]);
export type DesiredState = z.infer<typeof desiredState>;

/** The run's record has changed. Whoever misses this sees it within a second. */
export const changed = message("changed", {});

/** To the nodes: the run's workers can go. */
export const end = message("end", {});

const progressFields = {
  seconds: z.number(),
  /** Of the island that is furthest behind. */
  generation: count,
  evaluations: count,
  failures: count,
  firstFailure: z.nullable(failure),
  best: z.nullable(anyNumber),
  /** The least so far, while nothing is feasible. */
  violation: z.optional(anyNumber),
  /** How many the run has in use. */
  nodes: count,
  workers: count,
};
export const progress = message("progress", progressFields);
export type Progress = Omit<z.infer<typeof progress>, "type">;

export const notice = message("notice", { text: z.string(), fatal: z.optional(z.boolean()) });

export const status = z.object({
  progress: z.object(progressFields),
  mode: z.nullable(z.enum(["islands", "master-slave"])),
  /** Of the best so far, unless there is none or it is very long. */
  genes: z.nullable(genes),
  nodes: z.array(z.string()),
  /** Each island's place in `nodes` or -1, its generation and its best score. */
  islands: z.array(z.tuple([z.int(), count, z.nullable(anyNumber)])),
});
export type Status = z.infer<typeof status>;

export type Outcome = { type: "result"; result: Result } | { type: "failed"; reason: string } | { type: "paused" };
