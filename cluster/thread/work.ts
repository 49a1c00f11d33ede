import { WorkerActor } from "../../actors/worker.js";
import type { Plan } from "../../src/problem.js";
import { decode, pack } from "../wire.js";
import type { Delivery, Tell, WorkJob } from "./protocol.js";
import { Shortcuts } from "./shortcuts.js";

const TICK_MS = 50;

/** Runs a worker actor on this thread's event loop, and gives the function that feeds it. */
export function work(plan: Plan, job: WorkJob, concurrency: number, tell: Tell): (delivery: Delivery) => void {
  const shortcuts = new Shortcuts(tell);
  let scheduled = false;
  const wake = (): void => {
    if (scheduled) return;
    scheduled = true;
    setImmediate(() => {
      scheduled = false;
      if (actor.work()) wake();
    });
  };
  const actor = new WorkerActor(plan, {
    run: job.run,
    worker: job.worker,
    concurrency,
    clock: () => performance.now(),
    publish(subject, message, worker) {
      const bytes = pack(message);
      if (job.local && worker) shortcuts.send(worker, subject, bytes);
      else tell({ kind: "publish", subject, bytes }, [bytes.buffer]);
    },
    listen: (subjects) => tell({ kind: "listen", subjects }),
    wake,
  });
  setInterval(wake, TICK_MS);
  return ({ subject, bytes }) => {
    const message = decode(bytes, (reason) => tell({ kind: "malformed", subject, reason }));
    if (message) actor.receive(subject, message);
    wake();
  };
}
