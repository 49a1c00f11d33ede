import { readdirSync, readFileSync, readlinkSync } from "node:fs";

/** The folder in which Linux describes the calling thread. Undefined on other systems. */
export function ownTask(): string | undefined {
  return orNothing(() => `/proc/${readlinkSync("/proc/thread-self")}`);
}

/** Kills the processes that a thread has started, and theirs. */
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

/** A process may be gone by the time that it is looked at. */
function orNothing<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
