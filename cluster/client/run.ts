import { subjects } from "../../actors/messages/subjects.js";
import type { Result } from "../../src/result/result.js";
import { SpareThreads } from "../node/spare-threads.js";
import { Thread } from "../node/thread.js";
import type { PrepareRequest } from "../problem/prepare.js";
import { MemoryStore } from "../store/memory.js";
import type { Link } from "../transport/link.js";
import { openLink } from "../transport/open.js";
import { countSlots } from "./count-slots.js";
import { createRun, nameAfter, refuseNameInUse } from "./create.js";
import { RunHandle } from "./handle.js";
import {
  checkProblemFile,
  checkResumeOptions,
  checkRunName,
  checkRunOptions,
  type ResumeOptions,
  type RunOptions,
  serverOptionsOf,
} from "./options.js";
import { preflight } from "./preflight.js";
import { reopenRun } from "./resume.js";
import { waitForNodes } from "./wait-for-nodes.js";

/**
 * Runs a problem file on this machine's threads, or with `server` on a cluster. `options` win over its settings.
 * A run that is given a `name` is kept, to be looked at and resumed.
 */
export async function run(problemFile: string | URL, options: RunOptions = {}): Promise<Result> {
  const handle = await startRun(problemFile, options);
  try {
    return await handle.result();
  } finally {
    if (options.name === undefined) await handle.link.repository.store.remove(handle.record.name).catch(() => {});
    await handle.close();
  }
}

/** Continues a run that was kept. With higher limits it gives what a run with those from the start would have. */
export async function resume(name: string, options: ResumeOptions = {}): Promise<Result> {
  const handle = await resumeRun(name, options);
  try {
    return await handle.result();
  } finally {
    await handle.close();
  }
}

/** Checks the problem, stores a new run of it, and tells the nodes. */
export async function startRun(problemFile: string | URL, options: RunOptions): Promise<RunHandle> {
  const picking = options?.parallel === "auto";
  const settings = checkRunOptions(picking ? { ...options, parallel: undefined } : options);
  const slots = picking ? await countSlots(options) : undefined;
  const { data = {}, params = {}, concurrency = 1, server, signal } = options;
  const file = checkProblemFile(problemFile);
  // The second thread starts up while the first is checking the problem.
  const spares = server || options.workers === 1 ? [] : [new Thread()];
  let link: Link | undefined;
  try {
    const request = {
      file,
      data,
      params,
      settings,
      concurrency,
      slots,
      remote: !!server,
      warmStart: warmStartOf(options),
    };
    const { thread, ...prepared } = await preflight(request, signal);
    if (server) thread.end();
    else spares.unshift(thread);
    const name = options.name ?? nameAfter(file);
    link = await openLink(options, options.name === undefined ? new MemoryStore() : undefined);
    await refuseNameInUse(link.repository, name);
    const supervisor = await waitForNodes(link, options);
    options.onStart?.({ name, ...prepared.outline });
    for (const note of prepared.notes ?? []) options.onNotice?.(note);
    const record = await createRun(link.repository, name, file, prepared, options, {
      settings: { ...settings, ...(picking && { parallel: prepared.outline.settings.parallel }) },
      data,
      params,
    });
    requestSupervisor(link, name, supervisor);
    return new RunHandle(link, record, options, new SpareThreads(spares));
  } catch (error) {
    for (const thread of spares) thread.end();
    await link?.close();
    throw error;
  }
}

function warmStartOf(options: RunOptions): PrepareRequest["warmStart"] {
  const { warmStart } = options;
  return warmStart === undefined ? undefined : { sources: [warmStart].flat(), server: serverOptionsOf(options) };
}

/** Makes a stored run ready to go on, and tells the nodes. */
export async function resumeRun(name: string, options: ResumeOptions): Promise<RunHandle> {
  checkRunName(name);
  const limits = checkResumeOptions(options);
  const link = await openLink(options);
  try {
    await link.repository.find(name);
    const supervisor = await waitForNodes(link, options);
    const record = await reopenRun(link, name, limits, options);
    options.onStart?.({ name, ...(await link.repository.outline(record)) });
    requestSupervisor(link, name, supervisor);
    return new RunHandle(link, record, options);
  } catch (error) {
    await link.close();
    throw error;
  }
}

/** Asks `node` to take the run's lease now, which is sooner than the nodes would find the run by themselves. */
function requestSupervisor(link: Link, run: string, node: string | null): void {
  if (!link.local) link.send(subjects.allNodes, { type: "nudge", run, node });
}
