import { Packr } from "msgpackr";
import { anyMessage, type Message } from "../actors/messages/message.js";
import { messageOf } from "../src/errors.js";

// Without moreTypes, typed arrays would come back as raw bytes.
const packr = new Packr({ moreTypes: true, useRecords: false, mapsAsObjects: true, variableMapSize: true });

const LARGE_BYTES = 2 ** 20;
const FRESH_BYTES = 8192;

/** The bytes own their buffer, so they can be kept or handed to another thread. The packer's own is shared. */
export function pack(value: unknown): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(packr.pack(value));
  // The packer would keep, for good, a buffer of up to four times the largest value that it has had.
  if (bytes.length > LARGE_BYTES) packr.useBuffer(Buffer.allocUnsafeSlow(FRESH_BYTES));
  return bytes;
}

export function unpack(bytes: Uint8Array): unknown {
  return packr.unpack(bytes);
}

/**
 * A message with the launch that it belongs to. A run gets a new launch each time it is started or resumed, so that
 * nothing left over from before, or from another run of the same name, is taken for its own.
 */
export interface Letter {
  message: Message;
  launch: unknown;
}

export function encode(message: Message, launch?: string): Uint8Array<ArrayBuffer> {
  return pack({ ...message, launch });
}

/** The message in `bytes`. If there is none, `onMalformed` is told why. */
export function decode(bytes: Uint8Array, onMalformed: (reason: string) => void): Letter | undefined {
  let reason: string;
  try {
    const value = unpack(bytes);
    const parsed = anyMessage.safeParse(value);
    if (parsed.success) return { message: parsed.data, launch: (value as Letter).launch };
    const [{ path, code }] = parsed.error.issues;
    reason = `${code} at ${path.join(".") || "the top"}`;
  } catch (error) {
    reason = messageOf(error);
  }
  onMalformed(reason.slice(0, 200));
  return undefined;
}
