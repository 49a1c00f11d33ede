import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { RunError } from "../../src/errors.js";

/**
 * The lock holds a store while any process that shares it runs. nats-server itself would let two servers use one store.
 */
export interface StoreLock {
  shareWith(pid: number): void;
  release(): void;
}

/** A contender waits this long, which lets the server of a broker that was just killed shut down. */
const LOCK_TIMEOUT_MS = 1500;

/**
 * Locks a store. Each contender writes a lock file and then looks for others, so of two at once at least one sees the
 * other and steps back. No file name is used twice, so deleting a stale file can never delete a live one.
 */
export async function lockStore(store: string): Promise<StoreLock> {
  const folder = join(store, "claims");
  mkdirSync(folder, { recursive: true });
  const mine: string[] = [];
  const lock: StoreLock = {
    shareWith(pid: number): void {
      const lockFile = `${pid}_${startTimeOf(pid)}_${randomUUID()}`;
      writeFileSync(join(folder, lockFile), "");
      mine.push(lockFile);
    },
    release(): void {
      for (const lockFile of mine.splice(0)) discard(join(folder, lockFile));
    },
  };

  const deadline = performance.now() + LOCK_TIMEOUT_MS;
  for (;;) {
    lock.shareWith(process.pid);
    const rival = liveLockFiles(folder).find((lockFile) => !mine.includes(lockFile));
    if (rival === undefined) return lock;
    lock.release();
    if (performance.now() > deadline) {
      const holder = `another broker (process ${Number.parseInt(rival, 10)})`;
      throw new RunError(`the store ${JSON.stringify(store)} is in use by ${holder}: stop it, or choose another store`);
    }
    await sleep(20 + 60 * Math.random());
  }
}

function liveLockFiles(folder: string): string[] {
  const live: string[] = [];
  for (const lockFile of readdirSync(folder)) {
    const [, pid, startTime] = /^([1-9]\d*)_(\d*)_/.exec(lockFile) ?? [];
    if (pid === undefined) continue;
    if (startTimeOf(Number(pid)) === startTime) live.push(lockFile);
    else discard(join(folder, lockFile));
  }
  return live;
}

/**
 * Gives a process's start time, which tells it from a later one with its pid. The result is "" if the time is unknown,
 * and undefined if the process has ended.
 */
function startTimeOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    // In a container that has no init, a dead orphan stays a zombie for good.
    return fields[0] === "Z" ? undefined : fields[19];
  } catch {
    return exists(pid) ? "" : undefined;
  }
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function discard(lockFile: string): void {
  try {
    rmSync(lockFile);
  } catch {
    // A lock file that stays behind is ignored once its process is gone.
  }
}
