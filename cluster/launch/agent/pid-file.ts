import { spawnSync } from "node:child_process";
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 40;
/** A node gets this long to stop, which is twice what it allows itself for handing over its work. */
const STOP_MS = 30_000;
const LOCK_MS = 90_000;

/** A pid and a start time identify a process, since the system reuses pids. */
export interface Identity {
  pid: number;
  startTime: string;
}

export function readText(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return "";
  }
}

/** Gives a process's start time, or undefined if it has ended. A zombie counts as ended. */
function startTimeOf(pid: number): string | undefined {
  if (existsSync("/proc/self/stat")) {
    const stat = readText(`/proc/${pid}/stat`);
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return stat && fields[0] !== "Z"
      ? `${readText("/proc/sys/kernel/random/boot_id").trim()} ${fields[19]}`
      : undefined;
  }
  const env = { ...process.env, LC_ALL: "C", TZ: "UTC" };
  const { stdout, error } = spawnSync("ps", ["-o", "stat=", "-o", "lstart=", "-p", String(pid)], { env });
  if (error) throw new Error(`ps could not be run: ${error.message}`);
  return /^[^Z]\S*\s+(.+)/.exec(String(stdout).trim())?.[1];
}

const isRunning = ({ pid, startTime }: Identity): boolean => startTimeOf(pid) === startTime;

export function writePidFile(file: string, pid: number): Identity {
  const startTime = startTimeOf(pid) ?? "ended";
  writeFileSync(file, `${pid}\n${startTime}\n`, { mode: 0o600 });
  return { pid, startTime };
}

/** Gives the process that the file was written for, if that process is still running. */
export function readPidFile(file: string): Identity | undefined {
  const [pid, startTime] = readText(file).split("\n");
  const identity = { pid: Number(pid), startTime };
  return /^[1-9]\d*$/.test(pid) && startTime && isRunning(identity) ? identity : undefined;
}

/** Asks a node to hand over its work and end, and kills it only if that takes too long. */
export async function stop(identity: Identity): Promise<void> {
  for (const signal of ["SIGTERM", "SIGKILL"]) {
    if (!isRunning(identity)) return;
    process.kill(identity.pid, signal);
    const deadline = performance.now() + STOP_MS;
    while (isRunning(identity) && performance.now() < deadline) await sleep(POLL_MS);
  }
  if (isRunning(identity)) throw new Error(`its node, pid ${identity.pid}, does not end`);
}

/** Calls `act` while holding the folder's lock. Without it, two commands at once would each start a node. */
export async function withLock<T>(folder: string, act: () => Promise<T>): Promise<T> {
  const lock = join(folder, "lock");
  const draft = `${lock}-${process.pid}`;
  const deadline = performance.now() + LOCK_MS;
  writePidFile(draft, process.pid);
  try {
    while (!take(draft, lock)) {
      if (performance.now() > deadline) throw new Error(`another launch still holds ${lock}`);
      const holder = readText(lock);
      if (holder && !readPidFile(lock) && readText(lock) === holder) rmSync(lock, { force: true });
      else await sleep(POLL_MS);
    }
  } finally {
    rmSync(draft, { force: true });
  }
  return await act().finally(() => rmSync(lock, { force: true }));
}

/** Tries to take the lock. A hard link appears with its content, so the lock is never seen without its holder's pid. */
function take(draft: string, lock: string): boolean {
  try {
    linkSync(draft, lock);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}
