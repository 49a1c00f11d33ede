import { badValue } from "../src/errors.js";

/** A pause waits this many seconds for the evaluations in flight, unless the user says otherwise. */
export const PAUSE_GRACE_SECONDS = 120;
/** SIGTERM waits this many. Slurm and Kubernetes send SIGKILL after 30. */
export const SIGTERM_GRACE_SECONDS = 25;

/** A signal that is aborted with this reason lets the evaluations in flight end first. */
export class Grace {
  constructor(readonly seconds: number) {}
}

export function graceOf(signal: AbortSignal | undefined): number {
  return signal?.reason instanceof Grace ? signal.reason.seconds : 0;
}

export function checkGrace(seconds: unknown): number {
  if (typeof seconds === "number" && seconds >= 0 && Number.isFinite(seconds)) return seconds;
  throw badValue("--grace", seconds, "a number of seconds, 0 or more");
}
