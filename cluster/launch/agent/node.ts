import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { closeSync, existsSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { failed, type Outcome, type UpRequest } from "../protocol.js";
import { readPidFile, readText, stop, writePidFile } from "./pid-file.js";

const READY_SECONDS = 45;
const POLL_MS = 40;
const PRIVATE = { mode: 0o600 };

type Success = "started" | "restarted" | "running";

/** Hashes the settings that a node is started with, so that they can be compared without storing the token. */
function settingsOf({ build, server, workers, labels, gpus, token, creds, tlsCa, tlsCert, tlsKey }: UpRequest): string {
  return createHash("sha256")
    .update(
      JSON.stringify([process.execPath, build, server, workers, labels, gpus, token, creds, tlsCa, tlsCert, tlsKey]),
    )
    .digest("hex");
}

/** Tells whether the node in this folder became ready, and has the settings that the request asks for. */
export function isCurrent(home: string, request: UpRequest): boolean {
  return readText(join(home, "settings")) === settingsOf(request);
}

const readyLine = (log: string): string | undefined => /^\{.*"msg":"ready"\}$/m.exec(log)?.[0];

/** Reads the state of a running node from its log. */
export function nodeState(home: string, pid: number, state: Success, copied: boolean): Outcome {
  const log = join(home, "node.log");
  const text = readText(log);
  if (text.lastIndexOf('"msg":"lost the server') > text.lastIndexOf('"msg":"back on the server')) {
    return failed("server", `its node, pid ${pid}, has lost the server and keeps trying: see ${log}`);
  }
  return { state, pid, workers: JSON.parse(readyLine(text) ?? "{}").workers ?? 0, copied, log };
}

/** Starts a node that outlives the connection, and waits until it is on the server. */
export async function startNode(
  home: string,
  build: string,
  request: UpRequest,
  state: Success,
  copied: boolean,
): Promise<Outcome> {
  const [log, pidFile, settings] = ["node.log", "node.pid", "settings"].map((name) => join(home, name));
  const { creds, tlsCa, tlsCert, tlsKey } = request;
  const files = Object.entries({ creds, "tls-ca": tlsCa, "tls-cert": tlsCert, "tls-key": tlsKey }).filter(
    ([, content]) => content,
  );
  rmSync(settings, { force: true });
  if (existsSync(log)) renameSync(log, `${log}.old`);
  try {
    for (const [name, content = ""] of files) writeFileSync(join(home, name), Buffer.from(content, "base64"), PRIVATE);
    const flags = files.flatMap(([name]) => [`--${name}`, join(home, name)]);
    const pid = await spawnNode(home, build, request, flags);
    const identity = writePidFile(pidFile, pid);
    const deadline = performance.now() + READY_SECONDS * 1000;
    while (!readyLine(readText(log))) {
      if (!readPidFile(pidFile)) return whyEnded(log);
      if (performance.now() > deadline) {
        await stop(identity);
        return failed("server", `its node was not on the server after ${READY_SECONDS} s: see ${log}`);
      }
      await sleep(POLL_MS);
    }
    writeFileSync(settings, settingsOf(request), PRIVATE);
    return nodeState(home, pid, state, copied);
  } finally {
    // The node has read the credentials by now, so they need not stay on disk.
    for (const [name] of files) rmSync(join(home, name), { force: true });
  }
}

async function spawnNode(home: string, build: string, request: UpRequest, flags: string[]): Promise<number> {
  const workers = request.workers === undefined ? [] : ["--workers", String(request.workers)];
  const labels = (request.labels ?? []).map((label) => `--label=${label}`);
  const gpus = request.gpus ? [`--gpus=${request.gpus}`] : [];
  const args = [
    join(build, "bin", "atoll.js"),
    "node",
    `--name=${request.name}`,
    ...workers,
    ...labels,
    ...gpus,
    ...flags,
  ];
  // The URL may hold a secret too. Both go in the environment, which only the process's owner can read.
  const env = { ...process.env, ATOLL_SERVER: request.server, ATOLL_TOKEN: request.token ?? "" };
  const output = openSync(join(home, "node.log"), "a", PRIVATE.mode);
  const child = spawn(process.execPath, args, { cwd: home, env, detached: true, stdio: ["ignore", output, output] });
  await once(child, "spawn").finally(() => closeSync(output));
  return child.pid as number;
}

function whyEnded(log: string): Outcome {
  const text = readText(log);
  const sentence = /^atoll: (.*)/m.exec(text)?.[1];
  if (sentence?.includes("server at ")) return failed("server", `from there, ${sentence}`);
  const reason = sentence ?? /^\w*Error\b.*/m.exec(text)?.[0] ?? "it gave no reason";
  return failed("other", `its node ended at once (${reason}): see ${log}`);
}
