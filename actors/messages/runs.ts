import * as z from "zod/mini";
import type { Outline } from "../../src/problem/plan.js";
import type { Result } from "../../src/result/result.js";
import type { HistoryMode } from "../journal-entry.js";
import { anyNumber, count, failure, genes, message, name, workerId } from "./values.js";

export const MODES = ["auto", "islands", "master-slave"] as const;
export type Mode = (typeof MODES)[number];

export const MAX_WORKERS = 1024;

const nodeInfo = z.object({
  id: name,
  /** Users know the node by this name. Two nodes may share one. */
  name: z.string().check(z.maxLength(200)),
  workers: count.check(z.gte(1), z.lte(MAX_WORKERS)),
  labels: z.optional(z.array(name)),
  /** The node cannot make `**` and `Math.pow` give the values that other nodes give. */
  unusualPowers: z.optional(z.boolean()),
});
export type NodeInfo = z.infer<typeof nodeInfo>;

export function hasLabels({ labels = [] }: NodeInfo, required: readonly string[] = []): boolean {
  return required.every((label) => labels.includes(label));
}

/** Asks every node for its presence at once. */
export const roll = message("roll", {});
/**
 * A presence is a node's heartbeat. Every release must be able to read every other's `roll` and `presence`, to name the
 * nodes that it refuses. So neither may lose a field, or gain one that is not optional.
 */
export const presence = message("presence", {
  node: nodeInfo,
  state: z.enum(["here", "leaving", "gone"]),
  /** Nodes and commands work together only if they have the same protocol. */
  protocol: count,
  version: z.string(),
  /** The node has workers for these runs. */
  runs: z.array(name),
  /** The node's process used this share of a core in the last second. */
  load: z.number(),
});

/**
 * A demand is a supervisor's heartbeat. It says how many workers the run can use, and which labels their nodes must
 * have.
 */
export const demand = message("demand", { run: name, want: count, require: z.optional(z.array(name)) });

/** A spec holds what a supervisor needs to know of a run. */
export interface RunSpec {
  run: string;
  outline: Outline;
  mode: Mode;
  /** The run may use at most this many workers. */
  workers: number | null;
  /** The run uses only the nodes that have all these labels. */
  require?: string[];
  history: HistoryMode;
}

/** Tells the nodes that a stored run may need a supervisor. `node` should take it, or any node if that is null. */
export const nudge = message("nudge", { run: name, node: z.nullable(name) });

/**
 * Asks every node to score one genome. The request is stored under `key`, and each report under a key that begins with
 * it.
 */
export const check = message("check", { key: name });

/** A node says that a worker could not load the problem, died, or had to be ended. */
export const workerLost = message("workerLost", {
  worker: workerId,
  nodeName: z.string(),
  cause: z.enum(["refusal", "crash", "timeout"]),
  /** For a refusal this text is the reason. For the other causes it completes "the worker ...". */
  how: z.string(),
  /** The node last heard of this term, from a grant or from a worker's confirmation. */
  term: count,
  /** An evaluator was working on this task (0 for none), and on this genome of it (-1 if that is not known). */
  task: count,
  index: z.int(),
});

/** A node says that it cannot write or read the run's journal, and why. */
export const journalFailed = message("journalFailed", { reason: z.string() });

export const desiredState = z.enum(["run", "pause", "stop"]);
export type DesiredState = z.infer<typeof desiredState>;

/** The run's record has changed. Whoever misses this sees it within a second. */
export const changed = message("changed", {});

/** Tells the nodes that the run's workers are no longer needed. */
export const end = message("end", {});

const progressFields = {
  seconds: z.number(),
  /** The island that is furthest behind has ended this generation. */
  generation: count,
  evaluations: count,
  failures: count,
  firstFailure: z.nullable(failure),
  best: z.nullable(anyNumber),
  /** While nothing is feasible, this is the least violation so far. */
  violation: z.optional(anyNumber),
  /** The run has this many nodes and workers in use. */
  nodes: count,
  workers: count,
  /** A run that is pausing or stopping waits for this many evaluations in flight, for this many more seconds at most. */
  awaited: z.optional(z.object({ evaluations: count, seconds: z.number() })),
};
export const progress = message("progress", {
  ...progressFields,
  /** The best genome's genes are left out while there is none, and for a very long genome. */
  genes: z.optional(genes),
  /** The fitness has really been called this often, as `cost.calls` counts it. A stored status does not say. */
  calls: z.optional(count),
  /** The islands have ended this many generations on average. A stored status does not say. */
  meanGeneration: z.optional(z.number()),
});
export type Progress = Omit<z.infer<typeof progress>, "type">;

export const notice = message("notice", { text: z.string(), fatal: z.optional(z.boolean()) });

export const status = z.object({
  progress: z.object(progressFields),
  mode: z.nullable(z.enum(["islands", "master-slave"])),
  /** The champion's genes are null if there is no champion, or if its genome is very long. */
  genes: z.nullable(genes),
  nodes: z.array(z.string()),
  /** Each row holds an island's place in `nodes` (or -1), its generation and its best score. */
  islands: z.array(z.tuple([z.int(), count, z.nullable(anyNumber)])),
  /** No epoch up to this one ends the run, so all their evaluations will be in the result. */
  judgedEpoch: z.optional(count),
});
export type Status = z.infer<typeof status>;

export type Outcome =
  | { type: "result"; result: Result }
  /** A run that fails keeps its result so far, if any genome has a valid score. */
  | { type: "failed"; reason: string; result?: Result }
  | { type: "paused" };
