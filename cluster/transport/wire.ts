import { anyMessage, type Message } from "../../actors/messages/message.js";
import { messageOf } from "../../src/errors.js";
import { pack, unpack } from "../packing.js";

/**
 * An envelope holds a message and the attempt that it belongs to. A run gets a new attempt each time it is started or
 * resumed, so a message from an earlier attempt, or from another run of the same name, can be told apart and dropped.
 */
export interface Envelope {
  message: Message;
  attempt: unknown;
}

export function encode(message: Message, attempt?: string): Uint8Array<ArrayBuffer> {
  return pack({ ...message, attempt });
}

/** Actors repeat a message that has had no answer. Where it can be large, its repeats have the same key. */
export function repeatKey(message: Message): string | undefined {
  if (message.type === "assign") return `assign ${message.revision ?? message.term}`;
  if (message.type === "saved") return `saved ${message.term} ${message.worker} ${message.round}`;
  if (message.type === "solutions") return `solutions ${message.term} ${message.worker} ${message.at}`;
  return message.type === "migrants" ? `migrants ${message.from} ${message.epoch}` : undefined;
}

/** Decodes and checks a message. If the bytes hold none, this tells `onMalformed` why and returns undefined. */
export function decode(bytes: Uint8Array, onMalformed: (reason: string) => void): Envelope | undefined {
  let reason: string;
  try {
    const value = unpack(bytes);
    const parsed = anyMessage.safeParse(value);
    if (parsed.success) return { message: parsed.data, attempt: (value as Envelope).attempt };
    const [{ path, code }] = parsed.error.issues;
    reason = `${code} at ${path.join(".") || "the top"}`;
  } catch (error) {
    reason = messageOf(error);
  }
  onMalformed(reason.slice(0, 200));
  return undefined;
}
