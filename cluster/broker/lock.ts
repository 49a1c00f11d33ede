import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { RunError } from "../../src/errors.js";

/** Holds a store for as long as any process named in it lives. nats-server itself would let two servers share one. */
export interface StoreLock {
  shareWith(pid: number): void;
  release(): void;
}

/** Long enough for the server of a broker that was just killed to shut down. */
const PATIENCE_MS = 1500;

/**
 * Each contender writes a claim and then looks for others, so of two at once at least one sees the other and steps
 * back. No claim's name is used twice, so deleting a dead one can never delete a live one.
 */
export async function lockStore(store: string): Promise<StoreLock> {
  const folder = join(store, "claims");
  mkdirSync(folder, { recursive: true });
  const mine: string[] = [];
  const lock: StoreLock = {
    shareWith(pid: number): void {
      const claim = `${pid}_${birthOf(pid)}_${randomUUID()}`;
      writeFileSync(join(folder, claim), "");
      mine.push(claim);
    },
    release(): void {
      for (const claim of mine.splice(0)) discard(join(folder, claim));
    },
  };

  const deadline = performance.now() + PATIENCE_MS;
  for (;;) {
    lock.shareWith(process.pid);
    const rival = liveClaims(folder).find((claim) => !mine.includes(claim));
    if (rival === undefined) return lock;
    lock.release();
    if (performance.now() > deadline) {
      const holder = `another broker (process ${Number.parseInt(rival, 10)})`;
      throw new RunError(`the store ${JSON.stringify(store)} is in use by ${holder}: stop it, or choose another store`);
    }
    await sleep(20 + 60 * Math.random());
  }
}

function liveClaims(folder: string): string[] {
  const live: string[] = [];
  for (const claim of readdirSync(folder)) {
    const [, pid, birth] = /^([1-9]\d*)_(\d*)_/.exec(claim) ?? [];
    if (pid === undefined) continue;
    if (birthOf(Number(pid)) === birth) live.push(claim);
    else discard(join(folder, claim));
  }
  return live;
}

/** When a process started, which tells it from a later one with its id: "" where unknown, undefined if it is dead. */
function birthOf(pid: number): string | undefined {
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

function discard(claim: string): void {
  try {
    rmSync(claim);
  } catch {
    // A claim that stays behind counts for nothing once its process is gone.
  }
}
