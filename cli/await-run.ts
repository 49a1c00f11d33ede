import { spawn } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Paused, type RunHandle } from "../cluster/client/handle.js";
import { toJson } from "../cluster/client/json.js";
import type { RunEvents } from "../cluster/client/options.js";
import { statusOf } from "../cluster/client/status.js";
import { FileStore } from "../cluster/store/files.js";
import type { RunRecord } from "../cluster/store/record.js";
import type { Link } from "../cluster/transport/link.js";
import { RunError } from "../src/errors.js";
import type { Result } from "../src/result/result.js";
import type { ProgressView } from "./output/progress.js";
import { printResult } from "./output/summary.js";
import { printable } from "./output/text.js";

interface OutputFlags {
  json?: boolean;
  detach?: boolean;
}

/** Gives the callbacks that show a run in `view`. */
export function eventsShownIn(view: ProgressView, minNodes?: number): RunEvents {
  return {
    onWait: (nodes) => view.say(`Waiting for nodes: ${nodes} of ${minNodes} are there.`),
    onStart: (started) => view.start(started),
    onProgress: (progress) => view.update(progress),
    onNotice: (text) => view.say(printable(text)),
  };
}

/** Prints the run's result once it has one, or with --detach leaves the run going. The handle is closed either way. */
export async function awaitOrDetach(handle: RunHandle, view: ProgressView, flags: OutputFlags): Promise<void> {
  const { link, record } = handle;
  try {
    if (flags.detach && record.state === "running") await detach(link, record, flags);
    else await printEnd(link, handle.result(), view, flags);
  } finally {
    await handle.close();
  }
}

/** Prints how a run ends. A paused run has no result, but the command still succeeds. */
export async function printEnd(
  link: Link,
  ending: Promise<Result>,
  view: ProgressView,
  { json }: OutputFlags,
): Promise<void> {
  try {
    const result = await ending.finally(() => view.stop());
    view.showFirstFailure(result.cost.firstFailure);
    printResult(result, json);
  } catch (error) {
    if (!(error instanceof Paused)) throw error;
    console.error(`The ${error.message}`);
    if (json) console.log(toJson(await statusOf(link, error.record)));
  }
}

async function detach(link: Link, record: RunRecord, { json }: OutputFlags): Promise<void> {
  const { name } = record;
  if (link.local) await hostInBackground(link, name);
  console.error(`It goes on in the background: \`atoll watch ${name}\` follows it.`);
  console.log(json ? toJson(await statusOf(link, (await link.repository.find(name)).record)) : name);
}

/** Starts a background process that resumes the run, since with no server nothing else would carry it out. */
async function hostInBackground({ repository }: Link, name: string): Promise<void> {
  const logFile = join(new FileStore().folderOf(name), "output.log");
  const log = openSync(logFile, "w");
  const host = spawn(process.execPath, [process.argv[1], "resume", name], {
    detached: true,
    stdio: ["ignore", "ignore", log],
    env: { ...process.env, ATOLL_SERVER: "" },
  });
  closeSync(log);
  const { fencingToken } = (await repository.find(name)).record;
  for (let gone = false; (await repository.find(name)).record.fencingToken === fencingToken; await sleep(20)) {
    if (gone) throw new RunError(`the run did not start: ${readFileSync(logFile, "utf8").trim()}`);
    gone = host.exitCode !== null || host.signalCode !== null;
  }
  host.unref();
}
