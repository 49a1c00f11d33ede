import * as z from "zod/mini";
import { assign, conclude, finish, grant, migrants, report, saved, solutions, want } from "./islands.js";
import { attend, broken, end, failed, presence, progress, result, roll, supervise } from "./runs.js";

const ISLANDS = [migrants, want, assign, grant, finish, conclude, report, saved, solutions] as const;
const RUNS = [roll, presence, supervise, broken, attend, end, progress, result, failed] as const;

/** Every message is safe to get twice, late or never: whoever misses one asks again, or is told again. */
export const anyMessage = z.discriminatedUnion("type", [...ISLANDS, ...RUNS]);

export type Message = z.infer<typeof anyMessage>;
export type MessageOf<Type extends Message["type"]> = Extract<Message, { type: Type }>;

/**
 * Sends a message on its way, and must not deliver it before it returns. `worker` is the subject's one listener, where
 * the sender knows it.
 */
export type Publish = (subject: string, message: Message, worker?: string) => void;

/** How often an actor repeats what has had no answer, and shows that it is alive. */
export const REPEAT_MS = 1000;
