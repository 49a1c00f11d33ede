// A frame is a mark, the format, the content's length and its complement, a checksum, the content, the checksum again and
// an end byte. So a reader finds where frames begin and end without hashing, also after one that was cut short.
import * as crypto from "node:crypto";
import { STORE_FORMAT, type Unsealed } from "./seal.js";

/** The first byte occurs neither in UTF-8 nor as a tag of MessagePack, so no text of a user's looks like a frame. */
const MARK = Buffer.from([0xc1, 0x61, 0x6a]);
/** This byte is not in the mark, so the start of the next frame cannot complete one that lacks its last bytes. */
const END = 0x0a;
const FORMAT_AT = 3;
const LENGTH_AT = 4;
const COMPLEMENT_AT = 8;
const CHECKSUM_AT = 12;
const HEAD_BYTES = 16;
const TAIL_BYTES = 5;

/** Node has `hash` from 20.12 on. It makes no object for the collector to trace, and so takes half the time. */
const sha1 = (content: Uint8Array): string =>
  crypto.hash ? crypto.hash("sha1", content) : crypto.createHash("sha1").update(content).digest("hex");

/** The checksum guards against accidents only. Workers compute it, so it is the quickest hash that every Node 20 has. */
const checksum = (format: number, content: Uint8Array): number =>
  Number.parseInt(sha1(content).slice(0, 8), 16) ^ format;

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The bytes own their buffer, so they can be handed to another thread. */
export function framed(contents: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(contents.reduce((sum, { length }) => sum + HEAD_BYTES + length + TAIL_BYTES, 0));
  const buffer = asBuffer(bytes);
  let at = 0;
  for (const content of contents) {
    const sum = checksum(STORE_FORMAT, content);
    bytes.set(MARK, at);
    bytes[at + FORMAT_AT] = STORE_FORMAT;
    buffer.writeInt32BE(content.length, at + LENGTH_AT);
    buffer.writeInt32BE(~content.length, at + COMPLEMENT_AT);
    buffer.writeInt32BE(sum, at + CHECKSUM_AT);
    bytes.set(content, at + HEAD_BYTES);
    at = buffer.writeInt32BE(sum, at + HEAD_BYTES + content.length);
    bytes[at++] = END;
  }
  return bytes;
}

export interface Span {
  start: number;
  end: number;
}

/**
 * Finds the first frame at or after `from`, passing over what is none. The journal has `size` bytes from the buffer's start
 * on. If the buffer holds only the beginning of what may be a frame, the span ends beyond the buffer.
 */
export function findFrame(buffer: Buffer, from: number, size = buffer.length): Span | undefined {
  for (let start = from; start >= 0 && start < buffer.length; start = buffer.indexOf(MARK[0], start + 1)) {
    if (start + HEAD_BYTES > size) return undefined;
    if (start + HEAD_BYTES > buffer.length) return { start, end: start + HEAD_BYTES };
    if (buffer[start] !== MARK[0] || buffer[start + 1] !== MARK[1] || buffer[start + 2] !== MARK[2]) continue;
    const length = buffer.readInt32BE(start + LENGTH_AT);
    const end = start + HEAD_BYTES + length + TAIL_BYTES;
    if (length < 0 || length !== ~buffer.readInt32BE(start + COMPLEMENT_AT) || end > size) continue;
    if (end > buffer.length) return { start, end };
    if (buffer[end - 1] === END && buffer.readInt32BE(end - TAIL_BYTES) === buffer.readInt32BE(start + CHECKSUM_AT))
      return { start, end };
  }
  return undefined;
}

/** Gives the content of each frame that is `wanted`, and whose checksum is good. */
export function* unframed(bytes: Uint8Array, wanted?: (content: Buffer) => boolean): Generator<Unsealed> {
  const buffer = asBuffer(bytes);
  for (let span = findFrame(buffer, 0); span; span = findFrame(buffer, span.end)) {
    const format = buffer[span.start + FORMAT_AT];
    const content = buffer.subarray(span.start + HEAD_BYTES, span.end - TAIL_BYTES);
    if (wanted && !wanted(content)) continue;
    if (checksum(format, content) === buffer.readInt32BE(span.start + CHECKSUM_AT)) yield { format, content };
  }
}
