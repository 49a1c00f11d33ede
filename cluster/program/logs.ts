import { closeSync, fstatSync, openSync, readSync, rmSync } from "node:fs";

export const MAX_OUTPUT_BYTES = 64 * 2 ** 20;
export const TOO_MUCH_OUTPUT = `printed more than ${MAX_OUTPUT_BYTES / 2 ** 20} MB for one genome, and was ended`;

const KEPT_CHARACTERS = 1500;
const SHOWN_LINES = 12;

/** A log is what a program printed on one stream during one evaluation. */
export interface Log {
  readonly size: number;
  /** Gives the last bytes, and at most this many. */
  end(bytes: number): Buffer;
}

export interface Logs {
  stdout: Log;
  stderr: Log;
}

/**
 * A program writes this log to a file itself. Through a pipe, a program that printed while it tidied up would get
 * SIGPIPE once atoll was gone.
 */
export class FileLog implements Log {
  readonly descriptor: number;

  constructor(path: string) {
    // The file is a new one, since a daemon of an earlier evaluation may still be writing to the old.
    rmSync(path, { force: true });
    this.descriptor = openSync(path, "ax+");
  }

  get size(): number {
    return fstatSync(this.descriptor).size;
  }

  end(bytes: number): Buffer {
    const { size } = this;
    const buffer = Buffer.allocUnsafe(Math.min(bytes, size));
    return buffer.subarray(0, readSync(this.descriptor, buffer, 0, buffer.length, size - buffer.length));
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

/** This log holds the end of a stream in bounded memory. */
export class MemoryLog implements Log {
  size = 0;
  private bytes = Buffer.alloc(0);

  constructor(private readonly capacity: number) {}

  add(text: string): void {
    const more = Buffer.from(text);
    this.size += more.length;
    this.bytes = Buffer.concat([this.bytes, more]).subarray(-this.capacity);
  }

  end(bytes: number): Buffer {
    return this.bytes.subarray(-bytes);
  }
}

/** Gives the lines that are not blank among a log's last bytes. A mark keeps the end of a cut line from being read as a number. */
export function lastLines(log: Log, bytes: number): string[] {
  const end = log.end(bytes);
  return `${end.length < log.size ? "…" : ""}${end}`
    .split("\n")
    .map((line) => line.trimEnd())
    .filter(Boolean);
}

/** Gives the end of standard error, or if that is empty of standard output, to follow a message that lacks it. */
export function quoteLogs({ stdout, stderr }: Logs, message: string): string {
  const errors = lastLines(stderr, KEPT_CHARACTERS);
  const lines = errors.length > 0 ? errors : lastLines(stdout, KEPT_CHARACTERS);
  if (lines.length === 0 || (lines.length === 1 && message.includes(JSON.stringify(lines[0].trim())))) return "";
  const quoted = lines.slice(-SHOWN_LINES).map((line) => `\n  ${line}`);
  return `; its standard ${lines === errors ? "error" : "output"} ends:${quoted.join("")}`;
}
