import { spawnSync } from "node:child_process";

export const WINDOWS = process.platform === "win32";

/** Atoll's own shell scripts get this environment, so that they find `ps` and `rm` whatever the user's PATH is. */
export const SCRIPT_ENV = { PATH: `/usr/bin:/bin:${process.env.PATH ?? ""}` };

/**
 * This shell function kills a process group and all its descendants, also those that have left the group. The group is
 * stopped first, so that no parent forks or exits while `ps` looks. Without `ps` only the group dies.
 */
export const END_TREE = `end_tree() {
  kill -s STOP -- "-$1" || return
  kill -s KILL -- "-$1" $(ps -A -o pid= -o ppid= -o pgid= | awk -v root="$1" '
    { parent[$1] = $2; group[$1] = $3 }
    END {
      doomed[root] = 1
      do {
        grown = 0
        for (p in parent) if (!(p in doomed) && (parent[p] in doomed || group[p] in doomed)) { doomed[p] = grown = 1; print p }
      } while (grown)
    }')
}`;

/** Kills a process group with all its descendants. The call blocks, so the program's folder is free when it returns. */
export function endTree(group: number): void {
  if (WINDOWS) {
    spawnSync("taskkill", ["/pid", String(group), "/t", "/f"], { stdio: "ignore", windowsHide: true });
    return;
  }
  const script = `trap '' INT TERM HUP\n${END_TREE}\nend_tree "$1"`;
  spawnSync("/bin/sh", ["-c", script, "atoll-end", String(group)], { stdio: "ignore", env: SCRIPT_ENV });
  endGroup(group);
}

/** Kills a process group alone. Unlike `endTree`, this is cheap enough to follow every evaluation. */
export function endGroup(group: number): void {
  try {
    if (!WINDOWS) process.kill(-group, "SIGKILL");
  } catch {
    // No process was left in the group.
  }
}
