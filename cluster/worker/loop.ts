import type { Message } from "../../actors/messages/message.js";
import { parseWorkerId } from "../../actors/messages/subjects.js";
import { WorkerActor } from "../../actors/worker.js";
import type { Plan } from "../../src/problem/plan.js";
import { decode, encode, repeatKey } from "../transport/wire.js";
import { DirectChannels } from "./direct-channels.js";
import { ThreadJournalPort } from "./journal-port.js";
import type { Delivery, PostToNode, WorkerInput, WorkJob } from "./protocol.js";
import { CELL_DESCRIPTOR, WatchCell } from "./watch-cell.js";

const TICK_MS = 100;

/** Runs a worker actor on this thread's event loop, and returns the function that delivers messages to it. */
export function work(plan: Plan, job: WorkJob, concurrency: number, post: PostToNode): (input: WorkerInput) => void {
  const journal = job.history === "off" ? undefined : new ThreadJournalPort(job.history, post);
  const directChannels = new DirectChannels(post);
  const cell = new WatchCell(job.cell, job.cell ? undefined : CELL_DESCRIPTOR);
  const isThread = job.cell !== undefined;
  const { node } = parseWorkerId(job.worker);
  /** The messages of one time slice are posted together, so that they wake the main thread only once. */
  const outbox: Delivery[] = [];
  const flush = (): void => {
    if (outbox.length > 0) post({ kind: "publish", deliveries: outbox.splice(0) });
  };
  let scheduled = false;
  let working = false;
  let ticking = false;
  const onTick = (): void => {
    ticking = false;
    wake();
  };
  const takeTurn = (): void => {
    scheduled = false;
    flush();
    working = true;
    if (actor.work()) wake();
    working = false;
    flush();
    if (ticking || !actor.watchesClock) return;
    ticking = true;
    setTimeout(onTick, TICK_MS);
  };
  const wake = (): void => {
    if (!scheduled) setImmediate(takeTurn);
    scheduled = true;
  };
  const actor = new WorkerActor(
    { ...plan, settings: { ...plan.settings, ...job.limits } },
    {
      run: job.run,
      worker: job.worker,
      nodeName: job.nodeName,
      journal,
      concurrency,
      clock: () => performance.now(),
      wallClock: Date.now,
      publish(subject, message, worker) {
        const sameNode =
          isThread && worker !== undefined && worker !== job.worker && parseWorkerId(worker).node === node;
        if (sameNode && (message.type === "task" || message.type === "answer"))
          return directChannels.send(worker, { subject, message });
        const delivery = { subject, bytes: encode(message, job.attempt), key: repeatKey(message) };
        // With a server, migrants go through NATS, where they can be watched.
        if (sameNode && job.local) directChannels.send(worker, delivery);
        else if (outbox.push(delivery) === 1 && !working && !scheduled) setImmediate(flush);
      },
      flush,
      later: (ms, act) => void setTimeout(act, ms),
      listen(subjects) {
        // The node takes the first report after this for the confirmation, so no earlier report may follow it.
        flush();
        post({ kind: "listen", subjects });
      },
      announce: (task, index, deadline) => cell.write(task, index, deadline),
      wake,
    },
  );
  const read = ({ subject, bytes }: Delivery): Message | undefined => {
    const envelope = decode(bytes, (reason) => post({ kind: "malformed", subject, reason }));
    return envelope?.attempt === job.attempt ? envelope.message : undefined;
  };
  post({ kind: "loaded" });
  return (input) => {
    if (!("subject" in input)) return journal?.receive(input);
    const message = "message" in input ? input.message : read(input);
    if (message) actor.receive(input.subject, message);
    wake();
  };
}
