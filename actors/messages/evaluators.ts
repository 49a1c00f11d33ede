import * as z from "zod/mini";
import { CALL_NAMES } from "../../src/evaluation/call.js";
import { anyNumber, count, doubles, message, name, workerId } from "./values.js";

const term = count;

/** To the master: the workers that may score for its islands, and the nodes that are alive. */
export const evaluatorList = message("evaluatorList", {
  term,
  version: count,
  evaluators: z.array(workerId),
  nodes: z.array(name),
});

/** Asks an evaluator which of the tasks up to `upTo` it holds, or has it drop them. */
export const poll = message("poll", { term, master: workerId, upTo: count, cancel: z.boolean() });
export const pollReply = message("pollReply", { term, worker: workerId, upTo: count, held: z.array(count) });

/** Genomes to score, or one to call another of the problem's functions on. */
export const task = message("task", {
  term,
  master: workerId,
  id: count,
  call: z.optional(z.enum(CALL_NAMES)),
  /** With these, each evaluation has the random stream that it would have had on its island. */
  island: count,
  evaluation: count,
  genes: doubles,
});
export type Task = z.infer<typeof task>;

/** It also asks for the next task. */
export const answer = message("answer", {
  term,
  worker: workerId,
  id: count,
  merits: doubles,
  failures: z.array(z.object({ index: count, thrown: z.boolean(), cause: z.string() })),
  outcome: z.optional(
    z.object({ numbers: z.optional(z.array(anyNumber)), json: z.optional(z.string()), fault: z.optional(z.string()) }),
  ),
  /** Why the run cannot go on. */
  error: z.optional(z.string()),
  /** The evaluator's work since its answer before. */
  calls: count,
  fitnessMs: z.number(),
});
export type Answer = z.infer<typeof answer>;
