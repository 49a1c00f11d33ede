// What a worker thread runs, built as dist/thread.js. Users' code runs here and nowhere else.

import { getPriority, setPriority } from "node:os";
import { type MessagePort, parentPort } from "node:worker_threads";
import { messageOf } from "../../src/errors.js";
import type { Plan } from "../../src/problem/plan.js";
import { useUsualPowers } from "../../src/run/native-power.js";
import { unpackBundle } from "../problem/bundle-format.js";
import { planFromBundle } from "../problem/load.js";
import { type PrepareRequest, prepare } from "../problem/prepare.js";
import { ownTask } from "./descendants.js";
import { work } from "./loop.js";
import { printToStderr } from "./output.js";
import type { Delivery, Tell, ToThread, WorkJob } from "./protocol.js";

const port = parentPort as MessagePort;
const tell: Tell = (message, transfer) => port.postMessage(message, transfer);
const refuse = (error: unknown): void => tell({ kind: "refused", reason: messageOf(error) });

let prepared: Plan | undefined;
/** What comes while the problem is still loading. */
const early: Delivery[] = [];
let receive = (delivery: Delivery): void => void early.push(delivery);

async function doPrepare(request: PrepareRequest): Promise<void> {
  const [found, plan] = await prepare(request);
  prepared = plan;
  tell({ kind: "prepared", prepare: found }, [found.bundle.buffer]);
}

async function doWork(job: WorkJob): Promise<void> {
  const bundle = unpackBundle(job.bundle);
  receive = work(prepared ?? (await planFromBundle(bundle)), job, bundle.concurrency, tell);
  if (!job.local) standBack();
  early.splice(0).forEach(receive);
}

/** On a crowded machine, heartbeats and leases must still get a core. Only Linux gives a thread a priority of its own. */
function standBack(): void {
  try {
    if (process.platform === "linux") setPriority(Math.min(19, getPriority() + 12));
  } catch {
    // Some sandboxes forbid it, and the work does not depend on it.
  }
}

printToStderr();
useUsualPowers();
tell({ kind: "started", task: ownTask() });
port.on("message", (message: ToThread) => {
  if (message.kind === "deliver") receive(message);
  else if (message.kind === "shortcut") message.port.on("message", (delivery: Delivery) => receive(delivery));
  else if (message.kind === "prepare") doPrepare(message.request).catch(refuse);
  else doWork(message).catch(refuse);
});
