import { readdirSync, readFileSync, readlinkSync } from "node:fs";

/** Gives the folder in /proc that describes the calling thread, or undefined on a system other than Linux. */
export function ownTask(): string | undefined {
  return orNothing(() => `/proc/${readlinkSync("/proc/thread-self")}`);
}

/** Kills the processes that a thread has started, and all their descendants. */
export function killDescendants(task: string): void {
  for (const pid of descendantsOf(task)) orNothing(() => process.kill(pid, "SIGKILL"));
}

function descendantsOf(task: string): number[] {
  const children = orNothing(() => readFileSync(`${task}/children`, "utf8"))?.match(/\d+/g) ?? [];
  return children.flatMap((pid) => {
    const tasks = orNothing(() => readdirSync(`/proc/${pid}/task`)) ?? [];
    return [Number(pid), ...tasks.flatMap((id) => descendantsOf(`/proc/${pid}/task/${id}`))];
  });
}

/** Ignores errors, because a process may have ended by the time that it is read or signalled. */
function orNothing<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
