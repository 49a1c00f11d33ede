// This is a worker's program, which start.ts runs. On a node, users' code runs only in workers.

import { parentPort } from "node:worker_threads";
import { messageOf } from "../../src/errors.js";
import { slots } from "../../src/evaluation/slots.js";
import type { Plan } from "../../src/problem/plan.js";
import { type ProblemBundle, unpackBundle } from "../problem/bundle-format.js";
import { planFromBundle } from "../problem/load.js";
import type { PrepareRequest } from "../problem/prepare.js";
import { isProgramFitness, type Observer } from "../program/pool.js";
import type { Check } from "./check.js";
import { mustWriteCodeCache } from "./code-cache.js";
import { ownTask } from "./descendants.js";
import { Keeper } from "./keeper.js";
import { work } from "./loop.js";
import { watchForNativeCode } from "./native.js";
import { NodeSlots, withSlotEnvironment } from "./node-slots.js";
import { printToStderr } from "./output.js";
import { lowerPriority } from "./priority.js";
import type { CheckJob, PostToNode, ToThread, WorkerInput, WorkJob } from "./protocol.js";
import { warmUp } from "./warm-up.js";

const post: PostToNode = (message, transfer) =>
  parentPort ? parentPort.postMessage(message, transfer) : process.send?.(message);
const refuse = (error: unknown): void => post({ kind: "refused", reason: messageOf(error) });

let prepared: Plan | undefined;
let hasNativeCode = false;
let working = false;
let keeper: Keeper | undefined;
let check: Check | undefined;
const observe: Observer = (trial, context) => (keeper ?? check)?.observe(trial, context);
/** Messages that arrive while the problem is still loading wait here. */
const early: WorkerInput[] = [];
let receive = (input: WorkerInput): void => void early.push(input);

async function doPrepare(request: PrepareRequest): Promise<void> {
  const { prepare } = await import("../problem/prepare.js");
  const [found, plan] = await prepare(request, observe);
  prepared = plan;
  post({ kind: "prepared", prepare: found }, [found.bundle.buffer]);
}

/** Builds the problem, whose evaluations then take the node's slots. */
async function load(bundle: ProblemBundle, job: WorkJob | CheckJob): Promise<Plan> {
  const source = job.slots && new NodeSlots(job.slots, job.slotOwner);
  if (source) slots.source = source;
  const plan = prepared ?? (await planFromBundle(bundle, observe));
  const needsGpu = source && job.slots?.gpus.length && !isProgramFitness(plan.problem.fitness);
  return needsGpu ? withSlotEnvironment(plan, source) : plan;
}

async function doWork(job: WorkJob): Promise<void> {
  working = true;
  if (hasNativeCode) leaveThread();
  const bundle = unpackBundle(job.bundle);
  const plan = await load(bundle, job);
  keeper = new Keeper(plan, job.nodeName, post);
  receive = work(plan, job, bundle.concurrency, post);
  // The node watches only its own threads. Programs inherit this priority.
  if (!job.local && (!parentPort || isProgramFitness(plan.problem.fitness))) lowerPriority();
  early.splice(0).forEach(receive);
}

/** The node starts this worker again in a process of its own. */
function leaveThread(): never {
  post({ kind: "native" });
  process.exit(0);
}

async function doCheck(job: CheckJob): Promise<void> {
  const bundle = unpackBundle(job.bundle);
  const plan = await load(bundle, job);
  check = new (await import("./check.js")).Check(plan, bundle.programFiles);
  post({ kind: "loaded" });
  post({ kind: "checked", report: await check.score(job.genes) });
}

printToStderr();
if (mustWriteCodeCache()) warmUp();
post({ kind: "started", task: ownTask() });
if (parentPort) {
  watchForNativeCode(() => {
    hasNativeCode = true;
    if (working) leaveThread();
  });
} else process.on("disconnect", () => process.exit(0));
(parentPort ?? process).on("message", (message: ToThread) => {
  if (message.kind === "shortcut") message.port.on("message", (input: WorkerInput) => receive(input));
  else if (message.kind === "prepare") doPrepare(message.request).catch(refuse);
  else if (message.kind === "work") doWork(message).catch(refuse);
  else if (message.kind === "check") doCheck(message).catch(refuse);
  else if (message.kind === "files") keeper?.receive(message);
  else receive(message);
});
