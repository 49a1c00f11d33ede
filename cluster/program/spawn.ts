import { type ChildProcess, spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import type { Socket } from "node:net";
import { constants } from "node:os";
import { WINDOWS } from "./tree.js";
import { watchdog } from "./watchdog.js";

/** A program and the folder that it runs in. */
export interface Site {
  command: string[];
  folder: string;
}

export interface Launched {
  child: ChildProcess;
  pipes: Socket[];
  /** Undefined if the program ended well; otherwise it completes "the program ...". */
  exit: Promise<string | undefined>;
}

export interface Resident extends Launched {
  write(line: string): void;
  closeInput(): void;
}

// Both scripts wait for a line on descriptor 3, which is sent once the watchdog knows of them. Node's pipes are
// sockets, which a program cannot open as /dev/stdin, so one gets a file and the other a real pipe.
const ONCE = 'read -r go <&3 && input=$1 && shift && exec "$@" <"$input" 3<&-';

/**
 * It runs in the background, and reports its status on descriptor 3, because it is still up when its thread is
 * terminated and would stay a zombie. Unless told to, its input does not close before the watchdog has seen its tree.
 */
const RESIDENT = `read -r go <&3 || exit
{ cat; read -r close <&3 || sleep 9; } <&4 2>/dev/null | { "$@" 3<&- 4<&-; echo $? >&3; } &`;

export function launchOnce({ command, folder }: Site, line: string, seed: number): Launched {
  const env = environment(String(seed));
  if (WINDOWS) {
    const launched = launchDirectly(command, folder, env);
    launched.write(line);
    launched.closeInput();
    return launched;
  }
  const input = `${folder}.json`;
  writeFileSync(input, line);
  const child = launchScript(ONCE, [input, ...command], folder, env, 3);
  return { child, pipes: pipesOf(child), exit: exitOf(child) };
}

export function launchResident({ command, folder }: Site): Resident {
  if (WINDOWS) return launchDirectly(command, folder, environment());
  const child = launchScript(RESIDENT, command, folder, environment(), 4);
  const [control, input] = child.stdio.slice(3) as Socket[];
  const exit = new Promise<string | undefined>((resolve) => {
    control.once("data", (status) => resolve(fromShell(Number(String(status)))));
    control.once("close", () => resolve("was killed"));
  });
  const closeInput = (): void => {
    control.write("\n");
    input.end();
  };
  return { child, pipes: pipesOf(child), exit, write: (line) => input.write(line), closeInput };
}

/** A program has no business with the cluster, and may well log its environment. */
function environment(seed?: string): NodeJS.ProcessEnv {
  return { ...process.env, ATOLL_TOKEN: undefined, ATOLL_SERVER: undefined, ATOLL_SEED: seed };
}

function launchScript(
  script: string,
  args: string[],
  cwd: string,
  env: NodeJS.ProcessEnv,
  pipes: number,
): ChildProcess {
  const stdio = ["ignore" as const, ...Array<"pipe">(pipes).fill("pipe")];
  // In a process group of its own, so that Ctrl-C reaches only us, and one signal reaches all of it.
  const child = spawn("/bin/sh", ["-c", script, "sh", ...args], { cwd, env, stdio, detached: true });
  watchdog.watch(idOf(child));
  (child.stdio[3] as Socket).write("\n");
  return child;
}

function launchDirectly([program, ...args]: string[], cwd: string, env: NodeJS.ProcessEnv): Resident {
  const child = spawn(program, args, { cwd, env, windowsHide: true });
  idOf(child);
  const { stdin } = child;
  const exit = exitOf(child);
  return { child, pipes: pipesOf(child), exit, write: (line) => stdin.write(line), closeInput: () => stdin.end() };
}

function idOf(child: ChildProcess): number {
  child.on("error", () => {});
  if (child.pid !== undefined) return child.pid;
  throw new Error("its folder is gone, or the system has no process or open file to spare");
}

function pipesOf(child: ChildProcess): Socket[] {
  // A program that stops reading is reported by its exit.
  return (child.stdio.filter(Boolean) as Socket[]).map((pipe) => pipe.on("error", () => {}));
}

function exitOf(child: ChildProcess): Promise<string | undefined> {
  return new Promise((resolve) => child.once("exit", (status, signal) => resolve(explainExit(status, signal))));
}

/** A shell reports signal n as status 128 + n. */
function fromShell(status: number): string | undefined {
  return explainExit(status, Object.entries(constants.signals).find(([, number]) => number === status - 128)?.[0]);
}

function explainExit(status: number | null, signal?: string | null): string | undefined {
  if (signal) return `was killed by ${signal}`;
  return status === 0 ? undefined : `exited with status ${status}`;
}
