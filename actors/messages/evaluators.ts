// These messages pass between a master's dispatcher, which pushes tasks, and its evaluators.
import * as z from "zod/mini";
import { CALL_NAMES } from "../../src/evaluation/call.js";
import { evaluations } from "./evaluations.js";
import { anyNumber, count, doubles, message, name, workerId } from "./values.js";

const term = count;

/** The supervisor tells the master which workers may score for its islands, and which nodes are alive. */
export const evaluatorList = message("evaluatorList", {
  term,
  version: count,
  evaluators: z.array(workerId),
  nodes: z.array(name),
});

/** The dispatcher asks an evaluator which of the tasks up to `upTo` it holds. With `cancel` it must drop them. */
export const poll = message("poll", { term, master: workerId, upTo: count, cancel: z.boolean() });
/** An evaluator's first reply also shows that it has loaded the problem. */
export const pollReply = message("pollReply", {
  term,
  worker: workerId,
  upTo: count,
  held: z.array(count),
  /**
   * The evaluator is finishing these evaluations of an earlier term, each an island and an id, and takes no task yet.
   */
  finishing: z.optional(z.array(z.tuple([count, count]))),
  /** The evaluator has written to the journal, perhaps in an earlier term. All that it has written is stored. */
  journaled: z.optional(z.boolean()),
});

/** A task holds genomes to score, or with `call` one genome to call another of the problem's functions on. */
export const task = message("task", {
  term,
  master: workerId,
  id: count,
  call: z.optional(z.enum(CALL_NAMES)),
  /** The task belongs to the run's conclusion. */
  final: z.optional(z.boolean()),
  /**
   * The evaluator may copy these evaluations to the journal. A failure that may be its node's fault must not be
   * replayed.
   */
  keep: z.enum(["all", "scores", "nothing"]),
  /** The island and the ids give each evaluation the random stream that it would have had on its island. */
  island: count,
  ids: z.array(count),
  genes: doubles,
});
export type Task = z.infer<typeof task>;

/** An answer ends a task, which gives the evaluator room for another. */
export const answer = message("answer", {
  term,
  worker: workerId,
  id: count,
  evaluations: z.optional(evaluations),
  outcome: z.optional(
    z.object({ numbers: z.optional(z.array(anyNumber)), json: z.optional(z.string()), fault: z.optional(z.string()) }),
  ),
  /** The task was done on the node of this name. It took `ms`, and ended at this time since 1970. */
  origin: z.object({ node: z.nullable(z.string()), worker: count, ms: z.number(), endedAt: z.number() }),
  /** `calls` and `fitnessMs` count the evaluator's work since its previous answer. */
  calls: count,
  fitnessMs: z.number(),
});
export type Answer = z.infer<typeof answer>;
