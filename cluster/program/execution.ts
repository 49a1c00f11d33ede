import { Fault } from "../../src/failure.js";
import type { Spawned } from "./spawn.js";
import { Tail } from "./tail.js";
import { endGroup, endTree } from "./tree.js";
import { watchdog } from "./watchdog.js";

const MAX_OUTPUT_MB = 64;
const KEPT_ERRORS = 1500;
const SHOWN_ERROR_LINES = 12;
/** Output is read this long after the program exits, since a daemon that it left may hold the pipes open for ever. */
const DRAIN_MS = 200;

/** An execution follows one process of a program, until that process and all its descendants are gone. */
export class Execution {
  /** This resolves when all output is in. After a failure its value completes the sentence "the program ...". */
  readonly ended: Promise<string | undefined>;
  /** This counts the bytes that the program has printed since the last genome was sent. */
  printed = 0;
  alive = true;
  private readonly errors = new Tail(KEPT_ERRORS);
  private readonly group: number;
  private settle = (_trouble: string | undefined): void => {};

  constructor(
    private readonly spawned: Spawned,
    onOutput: (text: string) => void,
  ) {
    const { child, exit } = spawned;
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
    void exit.then((failure) => this.drain(Promise.all(closings), failure));
  }

  end(why = "was stopped"): void {
    this.kill(endTree);
    this.finish(why);
  }

  /** Sets whether the program's pipes keep Node alive. An idle program must not keep a user's script from ending. */
  holdProcess(hold: boolean): void {
    for (const pipe of this.spawned.pipes) if (!pipe.destroyed) pipe[hold ? "ref" : "unref"]();
  }

  /** Makes an error that ends with the program's standard error. `what` completes the sentence "the program ...". */
  fault(what: string, fatal = false): Fault {
    const lines = this.errors.lines().slice(-SHOWN_ERROR_LINES);
    const errors = lines.length > 0 ? `; its standard error ends:${lines.map((line) => `\n  ${line}`).join("")}` : "";
    return new Fault(`program ${what}${errors}`, fatal);
  }

  private drain(closed: Promise<unknown>, failure: string | undefined): void {
    if (!this.alive) return;
    this.kill(endGroup);
    // The extra turn of the event loop reads waiting output, in case the thread was blocked past the timer.
    const timer = setTimeout(() => setImmediate(() => this.finish(failure)), DRAIN_MS);
    void closed.then(() => {
      clearTimeout(timer);
      this.finish(failure);
    });
  }

  private kill(how: (group: number) => void): void {
    if (!this.alive) return;
    this.alive = false;
    how(this.group);
    watchdog.forget(this.group);
  }

  private finish(failure: string | undefined): void {
    for (const pipe of this.spawned.pipes) pipe.destroy();
    this.settle(failure);
  }
}
