// Compiling atoll's own code costs a worker more than starting its thread. So the first thread of a process leaves V8's
// compiled code in shared memory, and the others load that.
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const KEY = "atoll-ga code cache";
/** Only the pages that are written take memory. */
const BYTES = 8 * 2 ** 20;
/** The header has a cell that the first to compile takes, one that the first to write takes, and the code's length. */
const [COMPILING, WRITING, LENGTH] = [0, 1, 2];
const HEADER_BYTES = 16;
/** The thread that compiles may be ended before it writes, so the others wait no longer than this. */
const WAIT_MS = 1000;

/** Makes the cache for the threads that this thread starts from now on. */
export function shareCodeCache(): void {
  if (!getEnvironmentData(KEY)) setEnvironmentData(KEY, new SharedArrayBuffer(BYTES));
}

const sharedMemory = (): SharedArrayBuffer | undefined => getEnvironmentData(KEY) as SharedArrayBuffer | undefined;
const takes = (header: Int32Array, cell: number): boolean => Atomics.compareExchange(header, cell, 0, 1) === 0;

/** Gives the compiled code, or undefined if this thread must compile its own. */
export function readCodeCache(): Uint8Array | undefined {
  const memory = sharedMemory();
  if (!memory) return undefined;
  const header = new Int32Array(memory);
  if (takes(header, COMPILING)) return undefined;
  Atomics.wait(header, LENGTH, 0, WAIT_MS);
  const length = Atomics.load(header, LENGTH);
  return length > 0 ? new Uint8Array(memory, HEADER_BYTES, length) : undefined;
}

/** Says whether there is a cache that no thread has begun to fill. */
export function mustWriteCodeCache(): boolean {
  const memory = sharedMemory();
  return memory !== undefined && Atomics.load(new Int32Array(memory), WRITING) === 0;
}

/** Fills the cache and gives the code, unless there is no cache or it has been filled. */
export function writeCodeCache(serialize: () => Uint8Array): Uint8Array | undefined {
  const memory = sharedMemory();
  const header = memory && new Int32Array(memory);
  if (!memory || !header || !takes(header, WRITING)) return undefined;
  const code = serialize();
  const fits = HEADER_BYTES + code.length <= BYTES;
  if (fits) new Uint8Array(memory).set(code, HEADER_BYTES);
  Atomics.store(header, LENGTH, fits ? code.length : -1);
  Atomics.notify(header, LENGTH);
  return code;
}
