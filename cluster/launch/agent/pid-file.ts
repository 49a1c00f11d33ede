import { spawnSync } from "node:child_process";
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 40;
/** Twice what a node allows itself for handing over. */
const STOP_MS = 30_000;
const LOCK_MS = 90_000;

/** A pid is used again, but never with the same moment of birth. */
export interface Identity {
  pid: number;
  birth: string;
}

export function readText(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return "";
  }
}

/** Undefined for a process that has ended, though it may not have been reaped. */
function birthOf(pid: number): string | undefined {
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

const lives = ({ pid, birth }: Identity): boolean => birthOf(pid) === birth;

export function writePidFile(file: string, pid: number): Identity {
  const birth = birthOf(pid) ?? "ended";
  writeFileSync(file, `${pid}\n${birth}\n`, { mode: 0o600 });
  return { pid, birth };
}

/** The process that the file was written for, if it still lives. */
export function readPidFile(file: string): Identity | undefined {
  const [pid, birth] = readText(file).split("\n");
  const identity = { pid: Number(pid), birth };
  return /^[1-9]\d*$/.test(pid) && birth && lives(identity) ? identity : undefined;
}

/** Lets it hand over its work, and kills it only if that takes too long. */
export async function stop(identity: Identity): Promise<void> {
  for (const signal of ["SIGTERM", "SIGKILL"]) {
    if (!lives(identity)) return;
    process.kill(identity.pid, signal);
    const deadline = performance.now() + STOP_MS;
    while (lives(identity) && performance.now() < deadline) await sleep(POLL_MS);
  }
  if (lives(identity)) throw new Error(`its node, pid ${identity.pid}, does not end`);
}

/** Two launches at once take turns, or each would start a node. */
export async function withLock<T>(folder: string, act: () => Promise<T>): Promise<T> {
  const lock = join(folder, "lock");
  const claim = `${lock}-${process.pid}`;
  const deadline = performance.now() + LOCK_MS;
  writePidFile(claim, process.pid);
  try {
    while (!take(claim, lock)) {
      if (performance.now() > deadline) throw new Error(`another launch still holds ${lock}`);
      const holder = readText(lock);
      if (holder && !readPidFile(lock) && readText(lock) === holder) rmSync(lock, { force: true });
      else await sleep(POLL_MS);
    }
  } finally {
    rmSync(claim, { force: true });
  }
  return await act().finally(() => rmSync(lock, { force: true }));
}

/** A link appears with its content, so a lock is never seen without its holder. */
function take(claim: string, lock: string): boolean {
  try {
    linkSync(claim, lock);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  }
}
