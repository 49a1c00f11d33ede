import { spawn } from "node:child_process";

export const WINDOWS = process.platform === "win32";

/** Atoll's own shell scripts get this environment, so that they find `ps` and `rm` whatever the user's PATH is. */
export const SCRIPT_ENV = { PATH: `/usr/bin:/bin:${process.env.PATH ?? ""}` };

/** A program has this long after SIGTERM to tidy up, such as to give back a licence. */
export const KILL_GRACE_SECONDS = 3;

/**
 * `end_tree SIGNAL GROUP` signals a process group and all its descendants, also those that have left the group, and
 * kills those that are still there after the grace. The group is stopped while `ps` looks, so that no parent forks or
 * exits meanwhile. `living` lists the given processes with their groups and descendants. Without `ps` it knows only the group.
 */
export const END_TREE = `living() {
  command -v ps >/dev/null || { kill -s 0 -- "-$1" && echo "-$1"; return; }
  ps -A -o pid= -o ppid= -o pgid= -o stat= | awk -v known="$*" '
    { parent[$1] = $2; group[$1] = $3; zombie[$1] = $4 ~ /^Z/ }
    END {
      for (i = split(known, list, " "); i > 0; i--) doomed[list[i]] = 1
      do {
        grown = 0
        for (p in parent) if (!(p in doomed) && (parent[p] in doomed || group[p] in doomed)) doomed[p] = grown = 1
      } while (grown)
      for (p in parent) if (p in doomed && !zombie[p]) printf "%s ", p
    }'
}
end_tree() {
  kill -s STOP -- "-$2" || return
  left=$(living "$2")
  kill -s "$1" -- "-$2" $left
  kill -s CONT -- "-$2"
  sleep ${KILL_GRACE_SECONDS} & timer=$!
  while left=$(living "$2" $left); [ -n "$left" ] && kill -s 0 "$timer"; do sleep 0.05; done
  kill -s KILL "$timer"
  wait "$timer"
  [ -z "$left" ] && return
  kill -s STOP -- "-$2"
  kill -s KILL -- "-$2" $(living "$2" $left)
}`;

/** Ends a process group with all its descendants: by SIGTERM, and after the grace by SIGKILL. Once `onBegun` is called, that goes on even if this thread ends. */
export async function endTree(group: number, onBegun: () => void): Promise<void> {
  if (!WINDOWS && !signalGroup(group, 0)) return;
  const [program, ...args] = WINDOWS
    ? ["taskkill", "/pid", String(group), "/t", "/f"]
    : ["/bin/sh", "-c", `trap '' INT TERM HUP\n${END_TREE}\nend_tree TERM "$1"`, "atoll-end", String(group)];
  const env = WINDOWS ? process.env : SCRIPT_ENV;
  const ender = spawn(program, args, { stdio: "ignore", detached: !WINDOWS, windowsHide: true, cwd: "/", env });
  onBegun();
  await new Promise((resolve) => ender.once("exit", resolve).once("error", resolve));
  // This is all that can be done where the system had no process to spare for the script.
  if (!WINDOWS) signalGroup(group, "SIGKILL");
}

/** Tells whether any process was left in the group. */
function signalGroup(group: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(-group, signal);
  } catch {
    return false;
  }
}
