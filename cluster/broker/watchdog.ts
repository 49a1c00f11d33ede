import { type ChildProcess, spawn } from "node:child_process";

/** A process gets this long to shut down in good order before it is killed. */
const GRACE_SECONDS = 5;

/**
 * This script becomes the program, under the same pid, once it reads a line. If atoll dies first, the program never
 * starts.
 */
const GATE = 'read -r go && exec "$@"';

/**
 * The watchdog's read ends when the pipe closes, however atoll dies. Being a shell, it survives a kill of every `node`.
 */
const WATCHDOG = `trap '' INT TERM HUP
read -r never
kill "$1" || exit
n=${GRACE_SECONDS * 10}
while [ $n -gt 0 ]; do sleep 0.1; kill -0 "$1" || exit; n=$((n - 1)); done
kill -9 "$1"`;

/** Starts a program that cannot outlive this process, with its output going to the open file `output`. */
export function spawnWatched(program: string, args: string[], output: number): ChildProcess {
  // On Windows, Node puts its children in a job that the system ends when Node ends.
  if (process.platform === "win32") {
    return spawn(program, args, { stdio: ["ignore", output, output], windowsHide: true });
  }
  // The child gets its own process group, so that Ctrl-C reaches only atoll, which decides when the child stops.
  const child = spawn("/bin/sh", ["-c", GATE, "atoll-gate", program, ...args], {
    stdio: ["pipe", output, output],
    detached: true,
  });
  if (child.pid === undefined) return child;
  // A gate that has died is reported by its exit.
  child.stdin?.on("error", () => {});
  watch(child);
  child.stdin?.end("go\n");
  return child;
}

function watch(child: ChildProcess): void {
  const watchdog = spawn("/bin/sh", ["-c", WATCHDOG, "atoll-watchdog", String(child.pid)], {
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
    cwd: "/",
    env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ""}` },
  });
  // The watchdog is killed when the child exits, because the pid that it holds may soon belong to another process.
  const endWatchdog = (): boolean => watchdog.kill("SIGKILL");
  child.once("exit", endWatchdog);
  // The child never runs unwatched: a watchdog that is killed is replaced, and one that cannot run ends the child.
  watchdog.once("error", () => terminate(child));
  watchdog.once("exit", (_code, signal) => {
    child.off("exit", endWatchdog);
    if (signal && isRunning(child)) watch(child);
    else terminate(child);
  });
}

/** Asks a child to end, and kills it if it will not. */
export function terminate(child: ChildProcess): void {
  if (!isRunning(child)) return;
  const timer = setTimeout(() => child.kill("SIGKILL"), GRACE_SECONDS * 1000);
  child.once("exit", () => clearTimeout(timer));
  child.kill("SIGTERM");
}

export function isRunning(child: ChildProcess): boolean {
  return child.pid !== undefined && child.exitCode === null && child.signalCode === null;
}
