import { readdirSync, readFileSync, readlinkSync } from "node:fs";

/** Gives the folder in /proc that describes the calling thread, or undefined on a system other than Linux. */
export function ownTask(): string | undefined {
  return orNothing(() => `/proc/${readlinkSync("/proc/thread-self")}`);
}

/**
 * Signals the processes that a thread has started, and all their descendants. A problem's `command` has a session of its
 * own, and gets its one SIGTERM from its watchdog.
 */
export function signalDescendants(task: string, signal: NodeJS.Signals): void {
  const children = childrenOf(task).filter((pid) => signal !== "SIGTERM" || !leadsSession(pid));
  for (const pid of children.flatMap(withDescendants)) orNothing(() => process.kill(pid, signal));
}

/** Gives the ids of all threads of the processes that a thread has started, and of their descendants. */
export function descendantThreads(task: string): number[] {
  return childrenOf(task).flatMap(withDescendants).flatMap(threadsOf);
}

function threadsOf(pid: number): number[] {
  return (orNothing(() => readdirSync(`/proc/${pid}/task`)) ?? []).map(Number);
}

function childrenOf(task: string): number[] {
  return (orNothing(() => readFileSync(`${task}/children`, "utf8"))?.match(/\d+/g) ?? []).map(Number);
}

function withDescendants(pid: number): number[] {
  return [pid, ...threadsOf(pid).flatMap((id) => childrenOf(`/proc/${pid}/task/${id}`).flatMap(withDescendants))];
}

function leadsSession(pid: number): boolean {
  const stat = orNothing(() => readFileSync(`/proc/${pid}/stat`, "utf8")) ?? "";
  const [, , , session] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return Number(session) === pid;
}

/** Ignores errors, because a process may have ended by the time that it is read or signalled. */
function orNothing<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
