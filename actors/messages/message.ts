import * as z from "zod/mini";
import { answer, evaluatorList, poll, pollReply, task } from "./evaluators.js";
import { assign, conclude, finish, grant, learnt, migrants, report, saved, solutions, want } from "./islands.js";
import {
  changed,
  check,
  demand,
  end,
  journalFailed,
  notice,
  nudge,
  presence,
  progress,
  roll,
  workerLost,
} from "./runs.js";

/** Raise this number with any change to a message, or to the result that a seed gives. */
export const PROTOCOL = 2;

const ISLANDS = [migrants, want, learnt, assign, grant, finish, conclude, report, saved, solutions] as const;
const EVALUATORS = [evaluatorList, poll, pollReply, task, answer] as const;
const RUNS = [roll, presence, demand, nudge, check, workerLost, journalFailed, changed, end, progress, notice] as const;

/** Every message is safe to get twice, late or never: whoever misses one asks again, or is told again. */
export const anyMessage = z.discriminatedUnion("type", [...ISLANDS, ...EVALUATORS, ...RUNS]);

export type Message = z.infer<typeof anyMessage>;
export type MessageOf<Type extends Message["type"]> = Extract<Message, { type: Type }>;

/**
 * Sends a message on its way, and must not deliver it before it returns. `worker` is the subject's one listener, where
 * the sender knows it.
 */
export type Publish = (subject: string, message: Message, worker?: string) => void;

/** At this interval an actor repeats what has had no answer, and shows that it is alive. */
export const REPEAT_MS = 1000;

/**
 * Gives the time to leave between two routine messages from or about each of this many workers. So one thread gets at
 * most 2,000 of a kind in a second, however large the cluster is.
 */
export function routineSpacingMs(workers: number): number {
  return workers / 2;
}
