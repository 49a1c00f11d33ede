import { Fault } from "../../src/failure.js";
import type { Launched } from "./spawn.js";
import { Tail } from "./tail.js";
import { endGroup, endTree } from "./tree.js";
import { watchdog } from "./watchdog.js";

const MAX_OUTPUT_MB = 64;
const KEPT_ERRORS = 1500;
const SHOWN_ERROR_LINES = 12;
/** A daemon that the program left may hold its output open for ever. */
const DRAIN_MS = 200;

/** One start of a program, until it and all that it started are gone. */
export class Execution {
  /** Settles when all output is in, with what went wrong, if anything. That completes "the program ...". */
  readonly ended: Promise<string | undefined>;
  /** Bytes since the last genome was sent. */
  printed = 0;
  alive = true;
  private readonly errors = new Tail(KEPT_ERRORS);
  private readonly group: number;
  private settle = (_trouble: string | undefined): void => {};

  constructor(
    private readonly launched: Launched,
    onOutput: (text: string) => void,
  ) {
    const { child, exit } = launched;
    this.group = child.pid as number;
    this.ended = new Promise((resolve) => {
      this.settle = resolve;
    });
    const readers = [onOutput, (text: string) => this.errors.add(text)];
    const closings = [child.stdout, child.stderr].map((stream, i) => {
      stream?.setEncoding("utf8").on("data", (text: string) => {
        this.printed += Buffer.byteLength(text);
        if (this.printed <= MAX_OUTPUT_MB * 2 ** 20) readers[i](text);
        else this.end(`printed more than ${MAX_OUTPUT_MB} MB for one genome, and was ended`);
      });
      return new Promise((resolve) => stream?.once("close", resolve));
    });
    void exit.then((trouble) => this.drain(Promise.all(closings), trouble));
  }

  end(why = "was stopped"): void {
    this.kill(endTree);
    this.finish(why);
  }

  /** An idle program must not keep a user's script from ending. */
  holdProcess(hold: boolean): void {
    for (const pipe of this.launched.pipes) if (!pipe.destroyed) pipe[hold ? "ref" : "unref"]();
  }

  /** `what` completes "the program ...". */
  fault(what: string, fatal = false): Fault {
    const lines = this.errors.lines().slice(-SHOWN_ERROR_LINES);
    const errors = lines.length > 0 ? `; its standard error ends:${lines.map((line) => `\n  ${line}`).join("")}` : "";
    return new Fault(`program ${what}${errors}`, fatal);
  }

  private drain(closed: Promise<unknown>, trouble: string | undefined): void {
    if (!this.alive) return;
    this.kill(endGroup);
    // The extra turn reads what is waiting, even if the thread was blocked past the timer.
    const timer = setTimeout(() => setImmediate(() => this.finish(trouble)), DRAIN_MS);
    void closed.then(() => {
      clearTimeout(timer);
      this.finish(trouble);
    });
  }

  private kill(how: (group: number) => void): void {
    if (!this.alive) return;
    this.alive = false;
    how(this.group);
    watchdog.forget(this.group);
  }

  private finish(trouble: string | undefined): void {
    for (const pipe of this.launched.pipes) pipe.destroy();
    this.settle(trouble);
  }
}
