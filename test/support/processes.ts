import { spawnSync } from "node:child_process";

function ps(...args: string[]): string {
  return spawnSync("ps", ["-ww", ...args], { encoding: "utf8" }).stdout.trim();
}

/** Tells whether a process runs. A zombie counts as dead, since nothing reaps an orphan where there is no init. */
export function isAlive(pid: number): boolean {
  return /^[^Z]/.test(ps("-o", "stat=", "-p", String(pid)));
}

export function commandLineOf(pid: number): string {
  return ps("-o", "args=", "-p", String(pid));
}

/** Finds the watchdog that `parent` has started for `server`. */
export function watchdogOf(parent: number, server: number): number | undefined {
  const children = spawnSync("pgrep", ["-P", String(parent)], { encoding: "utf8" }).stdout.match(/\d+/g) ?? [];
  return children.map(Number).find((pid) => commandLineOf(pid).endsWith(`atoll-watchdog ${server}`));
}
