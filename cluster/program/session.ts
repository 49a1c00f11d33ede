import { Execution } from "./execution.js";
import { MAX_OUTPUT_BYTES, MemoryLog, TOO_MUCH_OUTPUT } from "./logs.js";
import { KEPT_OUTPUT } from "./score.js";
import { type Invocation, type PersistentProcess, spawnPersistent } from "./spawn.js";
import { Tail } from "./tail.js";

const newLogs = () => ({ stdout: new MemoryLog(KEPT_OUTPUT), stderr: new MemoryLog(KEPT_OUTPUT) });

/** A session exchanges lines with one process of a persistent program. */
export class Session {
  readonly execution: Execution;
  /** These lines have arrived and not been taken. Two are kept at most, which is enough to detect an extra one. */
  readonly unread: string[] = [];
  /** These hold what the program has printed since the last genome was sent. */
  logs = newLogs();
  answers = 0;
  over = false;
  /** Once the session is over, this says what went wrong, if anything did. */
  failure: string | undefined;
  private readonly program: PersistentProcess;
  private wake = (): void => {};

  constructor(invocation: Invocation) {
    const output = new Tail(KEPT_OUTPUT);
    const receive = (lines: string[]): void => {
      this.unread.push(...lines.slice(0, 2 - this.unread.length));
      if (this.unread.length > 0 || this.over) this.wake();
    };
    this.program = spawnPersistent(invocation);
    this.execution = new Execution(this.program);
    for (const stream of ["stdout", "stderr"] as const) {
      this.program.child[stream]?.setEncoding("utf8").on("data", (text: string) => {
        if (this.logs.stdout.size + this.logs.stderr.size > MAX_OUTPUT_BYTES)
          return this.execution.end(TOO_MUCH_OUTPUT);
        this.logs[stream].add(text);
        if (stream === "stderr") return;
        output.add(text);
        receive(output.takeLines());
      });
    }
    void this.execution.ended.then((failure) => {
      this.over = true;
      this.failure = failure;
      // A program that crashed may have been halfway through its last line.
      receive(failure ? [] : output.lines());
    });
  }

  send(line: string): void {
    this.logs = newLogs();
    this.program.write(line);
  }

  closeInput(): void {
    this.program.closeInput();
  }

  /** Waits for a line or the program's end, and tells whether either came within `ms`. */
  listen(ms = Number.POSITIVE_INFINITY): Promise<boolean> {
    if (this.unread.length > 0 || this.over) return Promise.resolve(true);
    return new Promise((resolve) => {
      // The extra turn of the event loop reads waiting output, in case the thread was blocked past the timer.
      const timer = ms < 2 ** 31 ? setTimeout(() => setImmediate(resolve, false), ms) : undefined;
      this.wake = () => {
        clearTimeout(timer);
        resolve(true);
      };
    });
  }
}
