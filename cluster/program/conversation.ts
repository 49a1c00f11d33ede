import { Execution } from "./execution.js";
import { KEPT_OUTPUT } from "./score.js";
import { launchResident, type Resident, type Site } from "./spawn.js";
import { Tail } from "./tail.js";

/** Lines to and from one start of a persistent program. */
export class Conversation {
  readonly execution: Execution;
  /** Lines that have come and have not been taken. Two are enough to tell that there is one too many. */
  readonly unread: string[] = [];
  answers = 0;
  over = false;
  /** Once it is over: what went wrong, if anything. */
  trouble: string | undefined;
  private readonly resident: Resident;
  private wake = (): void => {};

  constructor(site: Site) {
    const output = new Tail(KEPT_OUTPUT);
    const hear = (lines: string[]): void => {
      this.unread.push(...lines.slice(0, 2 - this.unread.length));
      if (this.unread.length > 0 || this.over) this.wake();
    };
    this.resident = launchResident(site);
    this.execution = new Execution(this.resident, (text) => {
      output.add(text);
      hear(output.takeLines());
    });
    void this.execution.ended.then((trouble) => {
      this.over = true;
      this.trouble = trouble;
      // A program that crashed may have been halfway through its last line.
      hear(trouble ? [] : output.lines());
    });
  }

  say(line: string): void {
    this.execution.printed = 0;
    this.resident.write(line);
  }

  closeInput(): void {
    this.resident.closeInput();
  }

  /** Waits for a line or the program's end, and tells whether either came within `ms`. */
  listen(ms = Number.POSITIVE_INFINITY): Promise<boolean> {
    if (this.unread.length > 0 || this.over) return Promise.resolve(true);
    return new Promise((resolve) => {
      // The extra turn reads what is waiting, even if the thread was blocked past the timer.
      const timer = ms < 2 ** 31 ? setTimeout(() => setImmediate(resolve, false), ms) : undefined;
      this.wake = () => {
        clearTimeout(timer);
        resolve(true);
      };
    });
  }
}
