import type { Spawned } from "./spawn.js";
import { endTree, WINDOWS } from "./tree.js";
import { watchdog } from "./watchdog.js";

/** An execution follows one process of a program, until that process and all its descendants are gone. */
export class Execution {
  /** This resolves when they are gone. After a failure its value completes the sentence "the program ...". */
  readonly ended: Promise<string | undefined>;
  private stop = (_why: string): void => {};

  /** `onExit` is called when the program has exited or been told to, and only its remains are waited for. */
  constructor(
    private readonly spawned: Spawned,
    onExit = (): void => {},
  ) {
    const group = spawned.child.pid as number;
    let stopped = false;
    const over = new Promise<string | undefined>((resolve) => {
      void spawned.exit.then(resolve);
      this.stop = (why) => {
        stopped = true;
        resolve(why);
      };
    });
    this.ended = over.then(async (failure) => {
      onExit();
      // Windows finds a process's descendants only while it lives.
      if (stopped || !WINDOWS) await endTree(group, () => watchdog.noteEnding(group));
      watchdog.forget(group);
      await spawned.close();
      return failure;
    });
  }

  end(why = "was stopped"): void {
    this.stop(why);
  }

  /** Sets whether the program's pipes keep Node alive. An idle program must not keep a user's script from ending. */
  holdProcess(hold: boolean): void {
    for (const pipe of this.spawned.pipes) if (!pipe.destroyed) pipe[hold ? "ref" : "unref"]();
  }
}
