// Keeps a worker's compiled code between processes, which spares each command about a tenth of a second.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { cacheFolder } from "../cache-folder.js";

const DIGEST_BYTES = 32;

const codePath = (): string => join(cacheFolder(), `worker-${process.version}.code`);

/** V8 checks only the length of the source, and would crash on code that is damaged. */
const digestOf = (source: string, code: Uint8Array): Buffer =>
  createHash("sha256").update(source).update(code).digest();

/** Gives the code that was compiled from this source, if the file has it whole. */
export function loadCode(source: string): Uint8Array | undefined {
  try {
    const bytes = readFileSync(codePath());
    const code = bytes.subarray(DIGEST_BYTES);
    return digestOf(source, code).equals(bytes.subarray(0, DIGEST_BYTES)) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** A write that is cut short, or crosses another, fails the digest and is made again by the next process. */
export function saveCode(source: string, code: Uint8Array): void {
  try {
    const path = codePath();
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, Buffer.concat([digestOf(source, code), code]), { mode: 0o600 });
  } catch {
    // Without a home folder that can be written, each process compiles the code anew.
  }
}
