import { writeSync } from "node:fs";
import { Writable } from "node:stream";

const STDERR = 2;
const pause = new Int32Array(new SharedArrayBuffer(4));

function writeFully(chunk: Buffer): void {
  for (let written = 0; written < chunk.length; ) {
    try {
      written += writeSync(STDERR, chunk, written);
    } catch (error) {
      // A full pipe is waited for. With a closed one, the output is not wanted.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
      Atomics.wait(pause, 0, 0, 1);
    }
  }
}

/**
 * Sends all that this thread prints straight to standard error. Standard output belongs to the result, and a thread's
 * usual streams would pile up behind a busy fitness and be lost when the thread is ended.
 */
export function printToStderr(): void {
  const stream = new Writable({
    write(chunk: Buffer, _encoding, done): void {
      writeFully(chunk);
      done();
    },
  });
  Object.assign(stream, { fd: STDERR });
  for (const name of ["stdout", "stderr"]) Object.defineProperty(process, name, { value: stream });
}
