import { writeSync } from "node:fs";

const STDERR = 2;
const pause = new Int32Array(new SharedArrayBuffer(4));

function writeFully(chunk: Buffer): void {
  for (let written = 0; written < chunk.length; ) {
    try {
      written += writeSync(STDERR, chunk, written);
    } catch (error) {
      // The loop waits while the pipe is full. Any other error means that nobody reads the output.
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
  redirectOutput(writeFully);
}

export function redirectOutput(write: (bytes: Buffer) => void): void {
  // Node calls into the streams that it made, so they are redirected and not replaced.
  for (const stream of [process.stdout, process.stderr]) {
    stream._writev = undefined;
    stream._write = (chunk: string | Buffer, encoding, done): void => {
      write(typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk);
      done();
    };
    Object.assign(stream, { fd: STDERR });
  }
}
