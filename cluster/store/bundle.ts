// A bundle can be a gigabyte, so a node hands it to its workers as it was stored, and they decode it.
import type * as z from "zod/mini";
import type { Outline } from "../../src/problem/plan.js";
import { pack, unpack } from "../packing.js";
import type { bundle } from "./format-2.js";
import { BUNDLE, decode } from "./formats.js";
import type { Unsealed } from "./seal.js";

/** A bundle holds the problem's code and input. Its `settings` were given beside the file, and always hold the seed. */
export type StoredBundle = z.infer<typeof bundle>;

const LENGTH_BYTES = 4;

/** The bytes are the length of a header, the header with the outline and the bundle's format, and the bundle. */
export function joinJob(outline: Outline, { format, content }: Unsealed): Uint8Array {
  const header = pack({ outline, format });
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32BE(header.length);
  return Buffer.concat([length, header, content]);
}

export function splitJob(job: Uint8Array): { outline: Outline; bundle: StoredBundle; format: number } {
  const end = LENGTH_BYTES + new DataView(job.buffer, job.byteOffset).getUint32(0);
  const { outline, format } = unpack(job.subarray(LENGTH_BYTES, end)) as { outline: Outline; format: number };
  return { outline, format, bundle: decode(BUNDLE, { format, content: job.subarray(end) }) };
}
