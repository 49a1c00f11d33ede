import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import * as z from "zod/mini";
import { desiredState, MODES, status } from "../../actors/messages/runs.js";
import { count, name } from "../../actors/messages/values.js";

const limit = z.optional(z.nullable(z.number()));
const limits = z.object({ generations: limit, stall: limit, target: limit, maxEvaluations: limit, timeLimit: limit });

/** The settings that a resumed run may change. */
export type Limits = z.infer<typeof limits>;
export const LIMIT_NAMES = Object.keys(limits.shape) as (keyof Limits)[];

const values = z.record(z.string(), z.unknown());
const given = z.object({ settings: values, data: z.record(z.string(), z.string()), params: values });

/** What a run was started with, beside its file, that decides the result. Nothing of the server is among it. */
export type Given = z.infer<typeof given>;

export const runRecord = z.object({
  name,
  /** The problem file, as the user named it. */
  file: z.string(),
  /** Absent where it is too long for a record. */
  given: z.optional(given),
  createdAt: z.number(),
  updatedAt: z.number(),
  attempt: name,
  protocol: count,
  state: z.enum(["running", "paused", "finished", "failed"]),
  desiredState,
  /** Why it stopped, or failed. */
  reason: z.nullable(z.string()),
  mode: z.enum(MODES),
  workers: z.nullable(count.check(z.gte(1))),
  /** They win over the outline's. */
  limits,
  /** The lease: who holds it, and how many have. The holder keeps it by rewriting this record each second. */
  supervisor: z.nullable(z.object({ node: z.string(), host: z.string(), pid: count })),
  fencingToken: count,
  status: z.nullable(status),
  // The keys of blobs.
  outline: name,
  bundle: name,
  /** Newest first. */
  checkpoints: z.array(name),
  /** The newest that no island's budget has shaped, and so the one from which a higher budget can go on. */
  unspent: z.nullable(name),
  result: z.nullable(name),
});

/** All that is known of a run. One compare-and-set changes it, so a supervisor that was replaced can change nothing. */
export type RunRecord = z.infer<typeof runRecord>;

/** A supervisor that has not renewed its lease for this long is replaced. */
export const LEASE_MS = 4000;

export function uniqueId(): string {
  return randomBytes(6).toString("hex");
}

/** Whether a supervisor seems to be at work. It goes by the wall clock, so nothing's safety may rest on it. */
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
