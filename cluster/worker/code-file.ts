// Keeps a worker's compiled code between processes, which spares each command about a tenth of a second.
import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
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

export function saveCode(source: string, code: Uint8Array): void {
  try {
    const path = codePath();
    const draft = `${path}.${randomUUID()}`;
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(draft, Buffer.concat([digestOf(source, code), code]), { mode: 0o600 });
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // Without a home folder that can be written, each process compiles the code anew.
  }
}
