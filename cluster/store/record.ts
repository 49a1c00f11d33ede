import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import type * as z from "zod/mini";
import { record } from "./format-2.js";

/** A record holds all that is known of a run. One compare-and-set changes it, so a replaced supervisor changes nothing. */
export type RunRecord = z.infer<typeof record>;

/** The limits are the settings that a resumed run may change. */
export type Limits = RunRecord["limits"];
export const LIMIT_NAMES = Object.keys(record.shape.limits.shape) as (keyof Limits)[];

/** A run was started with these values beside its file. They decide the result, and say nothing of the server. */
export type Given = NonNullable<RunRecord["given"]>;

/** A supervisor that has not renewed its lease for this long is replaced. */
export const LEASE_MS = 4000;

export function uniqueId(): string {
  return randomBytes(6).toString("hex");
}

/** Tells whether a supervisor seems to be at work. It goes by the wall clock, so nothing's safety may rest on it. */
export function isAttended({ state, supervisor, updatedAt }: RunRecord, local: boolean): boolean {
  if (state !== "running" || !supervisor || Date.now() - updatedAt > 2.5 * LEASE_MS) return false;
  return !local || supervisor.host !== hostname() || isAlive(supervisor.pid);
}

function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
