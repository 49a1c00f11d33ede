import { WorkerActor } from "../../actors/worker.js";
import type { Plan } from "../../src/problem.js";
import { decode, encode } from "../wire.js";
import type { Delivery, Tell, WorkJob } from "./protocol.js";
import { Shortcuts } from "./shortcuts.js";
import { WatchCell } from "./watch-cell.js";

const TICK_MS = 50;

/** Runs a worker actor on this thread's event loop, and gives the function that feeds it. */
export function work(plan: Plan, job: WorkJob, concurrency: number, tell: Tell): (delivery: Delivery) => void {
  const shortcuts = new Shortcuts(tell);
  const cell = new WatchCell(job.cell);
  let scheduled = false;
  const wake = (): void => {
    if (scheduled) return;
    scheduled = true;
    setImmediate(() => {
      scheduled = false;
      if (actor.work()) wake();
    });
  };
  const actor = new WorkerActor(
    { ...plan, settings: { ...plan.settings, ...job.limits } },
    {
      run: job.run,
      worker: job.worker,
      concurrency,
      clock: () => performance.now(),
      publish(subject, message, worker) {
        const bytes = encode(message, job.launch);
        if (job.local && worker && worker !== job.worker) shortcuts.send(worker, subject, bytes);
        else tell({ kind: "publish", subject, bytes }, [bytes.buffer]);
      },
      listen: (subjects) => tell({ kind: "listen", subjects }),
      announce: (task, index, deadline) => cell.write(task, index, deadline),
      wake,
    },
  );
  setInterval(wake, TICK_MS);
  tell({ kind: "loaded" });
  return ({ subject, bytes }) => {
    const letter = decode(bytes, (reason) => tell({ kind: "malformed", subject, reason }));
    if (letter?.launch === job.launch) actor.receive(subject, letter.message);
    wake();
  };
}
