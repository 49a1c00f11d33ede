import { parseWorkerId } from "../../actors/messages/subjects.js";
import { WorkerActor } from "../../actors/worker.js";
import type { Plan } from "../../src/problem/plan.js";
import { decode, encode } from "../transport/wire.js";
import { DirectChannels } from "./direct-channels.js";
import type { Delivery, Tell, WorkJob } from "./protocol.js";
import { WatchCell } from "./watch-cell.js";

const TICK_MS = 100;

/** Runs a worker actor on this thread's event loop, and gives the function that feeds it. */
export function work(plan: Plan, job: WorkJob, concurrency: number, tell: Tell): (delivery: Delivery) => void {
  const shortcuts = new DirectChannels(tell);
  const cell = new WatchCell(job.cell);
  const { node } = parseWorkerId(job.worker);
  /** What one slice of work publishes wakes the main thread once, and leaves it in one write. */
  const outbox: Delivery[] = [];
  const flush = (): void => {
    if (outbox.length > 0) tell({ kind: "publish", deliveries: outbox.splice(0) });
  };
  let scheduled = false;
  const wake = (): void => {
    if (scheduled) return;
    scheduled = true;
    setImmediate(() => {
      scheduled = false;
      flush();
      if (actor.work()) wake();
      flush();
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
        const bytes = encode(message, job.attempt);
        // With a server the ring stays on it, where it can be watched.
        const near = worker !== undefined && worker !== job.worker && parseWorkerId(worker).node === node;
        if (near && (job.local || message.type === "task" || message.type === "answer"))
          shortcuts.send(worker, subject, bytes);
        else if (outbox.push({ subject, bytes }) === 1) setImmediate(flush);
      },
      later: (ms, act) => void setTimeout(act, ms),
      listen: (subjects) => tell({ kind: "listen", subjects }),
      announce: (task, index, deadline) => cell.write(task, index, deadline),
      wake,
    },
  );
  setInterval(wake, TICK_MS);
  tell({ kind: "loaded" });
  return ({ subject, bytes }) => {
    const letter = decode(bytes, (reason) => tell({ kind: "malformed", subject, reason }));
    if (letter?.attempt === job.attempt) actor.receive(subject, letter.message);
    wake();
  };
}
