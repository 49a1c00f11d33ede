import { createHash } from "node:crypto";
import { RunError } from "../../src/errors.js";

/** All that is stored has this format. Once it is released, any change needs the next one, and a migration. */
export const STORE_FORMAT = 2;

const MAGIC = Buffer.from("atoll");
const CHECKSUM_AT = MAGIC.length + 1;
const CONTENT_AT = CHECKSUM_AT + 32;

const checksum = (format: number, content: Uint8Array): Buffer =>
  createHash("sha256").update(Uint8Array.of(format)).update(content).digest();

/** Sealed bytes are "atoll", the format in one byte, the SHA-256 of that byte and the content, and the content. */
export function seal(content: Uint8Array): Uint8Array {
  return Buffer.concat([MAGIC, Uint8Array.of(STORE_FORMAT), checksum(STORE_FORMAT, content), content]);
}

export interface Unsealed {
  format: number;
  content: Uint8Array;
}

/** Gives undefined for bytes that are missing or damaged. */
export function unseal(bytes: Uint8Array | undefined): Unsealed | undefined {
  if (!bytes || !MAGIC.equals(bytes.subarray(0, MAGIC.length))) return undefined;
  const format = bytes[MAGIC.length];
  const content = bytes.subarray(CONTENT_AT);
  if (!checksum(format, content).equals(bytes.subarray(CHECKSUM_AT, CONTENT_AT))) return undefined;
  if (format <= STORE_FORMAT) return { format, content };
  throw new RunError(
    `the run is stored in format ${format}, but this atoll reads only up to ${STORE_FORMAT}: upgrade it`,
  );
}
