import { fileURLToPath } from "node:url";
import type { Result } from "../../src/result/result.js";
import { Thread } from "../node/thread.js";
import { MemoryStore } from "../store/memory.js";
import type { RunRecord } from "../store/record.js";
import type { Link } from "../transport/link.js";
import { withLink } from "../transport/open.js";
import { awaitResult, nudge, waitForNodes } from "./await-result.js";
import { createRun, nameAfter, refuseNameInUse } from "./create.js";
import { checkResumeOptions, checkRunName, checkRunOptions, type ResumeOptions, type RunOptions } from "./options.js";
import { preflight } from "./preflight.js";
import { reopenRun } from "./resume.js";

/** What to do with a run once it is stored and the nodes have been told. */
export type Sequel<T> = (link: Link, record: RunRecord, spares?: Thread[]) => Promise<T>;

/**
 * Runs a problem file on this machine's threads, or with `server` on a cluster. `options` win over its settings.
 * A run that is given a `name` is kept, to be looked at and resumed.
 */
export function run(problemFile: string | URL, options: RunOptions = {}): Promise<Result> {
  return startRun(problemFile, options, async (link, record, spares) => {
    try {
      return await awaitResult(link, record, options, spares);
    } finally {
      if (options.name === undefined) await link.repository.store.remove(record.name).catch(() => {});
    }
  });
}

/** Continues a run that was kept. With higher limits it gives what a run with those from the start would have. */
export function resume(name: string, options: ResumeOptions = {}): Promise<Result> {
  return resumeRun(name, options, (link, record) => awaitResult(link, record, options));
}

export async function startRun<T>(problemFile: string | URL, options: RunOptions, sequel: Sequel<T>): Promise<T> {
  const settings = checkRunOptions(options);
  const { data = {}, params = {}, concurrency = 1, server, signal } = options;
  const file = problemFile instanceof URL ? fileURLToPath(problemFile) : problemFile;
  // The second thread starts up while the first is checking the problem.
  const spares = server || options.workers === 1 ? [] : [new Thread({ onMessage() {}, onDeath() {} })];
  const endSpares = (): void => {
    for (const thread of spares) thread.end();
  };
  const request = { file, data, params, settings, concurrency, remote: !!server };
  const { thread, ...prepared } = await preflight(request, signal).catch((error) => {
    endSpares();
    throw error;
  });
  spares.unshift(thread);
  if (server) endSpares();
  const name = options.name ?? nameAfter(file);
  const start = async (link: Link): Promise<T> => {
    await refuseNameInUse(link.repository, name);
    const supervisor = await waitForNodes(link, options);
    options.onStart?.({ name, ...prepared.outline });
    const record = await createRun(link.repository, name, file, prepared, options, {
      settings: { ...settings },
      data,
      params,
    });
    if (!link.local) nudge(link, name, supervisor);
    return await sequel(link, record, spares);
  };
  return await withLink(options, start, options.name === undefined ? new MemoryStore() : undefined).finally(endSpares);
}

export async function resumeRun<T>(name: string, options: ResumeOptions, sequel: Sequel<T>): Promise<T> {
  checkRunName(name);
  const limits = checkResumeOptions(options);
  return await withLink(options, async (link) => {
    await link.repository.find(name);
    const supervisor = await waitForNodes(link, options);
    const record = await reopenRun(link, name, limits, options);
    options.onStart?.({ name, ...(await link.repository.outline(record)) });
    if (!link.local) nudge(link, name, supervisor);
    return await sequel(link, record);
  });
}
