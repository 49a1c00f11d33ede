import { type ChildProcess, spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import type { Socket } from "node:net";
import { constants } from "node:os";
import { slots } from "../../src/evaluation/slots.js";
import { WINDOWS } from "./tree.js";
import { watchdog } from "./watchdog.js";

/** An invocation is a command with the folder that it runs in. */
export interface Invocation {
  command: string[];
  folder: string;
}

export interface Spawned {
  child: ChildProcess;
  pipes: Socket[];
  /** This resolves to undefined after a clean exit, and otherwise to words that complete "the program ...". */
  exit: Promise<string | undefined>;
  /** Closes the pipes, once what is left in them has been read. */
  close(): Promise<void>;
}

/** These are a process's descriptors from 1 on. */
type Outputs = (number | "pipe")[];

export interface PersistentProcess extends Spawned {
  write(line: string): void;
  closeInput(): void;
}

/** Output is read this long after the program's end, since a daemon that it left may hold the pipes open for ever. */
const DRAIN_MS = 200;
const KILLED = "was killed";

// Both scripts wait for a line on descriptor 3, which is sent once the watchdog knows of them. Node's pipes are
// sockets, which a program cannot open as /dev/stdin, so a one-shot program gets a file and a persistent one a real
// pipe.
const ONCE = 'read -r go <&3 && input=$1 && shift && exec "$@" <"$input" 3<&-';

/**
 * This script runs a persistent program in the background, and reports its exit status on descriptor 3. A direct child
 * would stay a zombie, because it is still running when its thread is terminated. Unless a line on descriptor 3 asks
 * for it, the program's input does not close before the watchdog has seen its process tree. Standard error passes
 * through `cat`, so that a program that prints as it tidies up gets no SIGPIPE once atoll is gone.
 */
const PERSISTENT = `read -r go <&3 || exit
exec 5>&1
{ { cat; read -r close <&3 || sleep 9; } <&4 2>/dev/null | { "$@" 2>&6 3<&- 4<&- 5<&- 6<&-; echo $? >&3; }; } 6>&1 >&5 |
  { trap '' TERM; cat >&2 || cat >/dev/null; } 3<&- 4<&- &`;

/** `logs` are the descriptors of the files for standard output and error. */
export function spawnOnce(invocation: Invocation, line: string, seed: number, logs: number[]): Spawned {
  return inSlot(String(seed), (env) => startOnce(invocation, line, env, logs));
}

export function spawnPersistent(invocation: Invocation): PersistentProcess {
  return inSlot(undefined, (env) => startPersistent(invocation, env));
}

/**
 * A program keeps its slot until it is gone. The cluster's address and token are left out of its environment, since it
 * may log that.
 */
function inSlot<T extends Spawned>(seed: string | undefined, start: (env: NodeJS.ProcessEnv) => T): T {
  const { source } = slots;
  const slot = source.take();
  const secrets = { ATOLL_TOKEN: undefined, ATOLL_SERVER: undefined };
  try {
    const spawned = start({ ...process.env, ...secrets, ATOLL_SEED: seed, ...source.environment(slot) });
    return { ...spawned, close: () => spawned.close().finally(() => source.give(slot)) };
  } catch (error) {
    source.give(slot);
    throw error;
  }
}

function startOnce({ command, folder }: Invocation, line: string, env: NodeJS.ProcessEnv, logs: number[]): Spawned {
  if (WINDOWS) {
    const spawned = spawnDirectly(command, folder, env, logs);
    spawned.write(line);
    spawned.closeInput();
    return spawned;
  }
  const input = `${folder}.json`;
  writeFileSync(input, line);
  const child = spawnScript(ONCE, [input, ...command], folder, env, [...logs, "pipe"]);
  return { child, ...pipesOf(child), exit: exitOf(child) };
}

function startPersistent({ command, folder }: Invocation, env: NodeJS.ProcessEnv): PersistentProcess {
  if (WINDOWS) return spawnDirectly(command, folder, env, ["pipe", "pipe"]);
  const child = spawnScript(PERSISTENT, command, folder, env, ["pipe", "pipe", "pipe", "pipe"]);
  const [control, input] = child.stdio.slice(3) as Socket[];
  const exit = new Promise<string | undefined>((resolve) => {
    control.once("data", (status) => resolve(fromShell(Number(String(status)))));
    control.once("close", () => resolve(KILLED));
  });
  const closeInput = (): void => {
    control.write("\n");
    input.end();
  };
  return { child, ...pipesOf(child), exit, write: (line) => input.write(line), closeInput };
}

function spawnScript(
  script: string,
  args: string[],
  cwd: string,
  env: NodeJS.ProcessEnv,
  outputs: Outputs,
): ChildProcess {
  const stdio = ["ignore" as const, ...outputs];
  // The program gets its own process group, so that Ctrl-C reaches only atoll and one signal reaches all of the
  // program.
  const child = spawn("/bin/sh", ["-c", script, "sh", ...args], { cwd, env, stdio, detached: true });
  watchdog.watch(idOf(child));
  (child.stdio[3] as Socket).write("\n");
  return child;
}

function spawnDirectly(
  [program, ...args]: string[],
  cwd: string,
  env: NodeJS.ProcessEnv,
  outputs: Outputs,
): PersistentProcess {
  const child = spawn(program, args, { cwd, env, stdio: ["pipe", ...outputs], windowsHide: true });
  idOf(child);
  const stdin = child.stdin as Socket;
  const exit = exitOf(child);
  return { child, ...pipesOf(child), exit, write: (line) => stdin.write(line), closeInput: () => stdin.end() };
}

function idOf(child: ChildProcess): number {
  child.on("error", () => {});
  if (child.pid !== undefined) return child.pid;
  throw new Error("its folder is gone, or the system has no process or open file to spare");
}

function pipesOf(child: ChildProcess): Pick<Spawned, "pipes" | "close"> {
  // A program that stops reading is reported by its exit.
  const pipes = (child.stdio.filter(Boolean) as Socket[]).map((pipe) => pipe.on("error", () => {}));
  const closings = [child.stdout, child.stderr].map((pipe) => pipe && new Promise((done) => pipe.once("close", done)));
  const close = async (): Promise<void> => {
    let timer: NodeJS.Timeout | undefined;
    // The extra turn of the event loop reads waiting output, in case the thread was blocked past the timer.
    const drained = new Promise((done) => (timer = setTimeout(() => setImmediate(done), DRAIN_MS)));
    await Promise.race([Promise.all(closings), drained]);
    clearTimeout(timer);
    for (const pipe of pipes) pipe.destroy();
  };
  return { pipes, close };
}

function exitOf(child: ChildProcess): Promise<string | undefined> {
  return new Promise((resolve) => child.once("exit", (status, signal) => resolve(explainExit(status, signal))));
}

/** A shell reports signal n as status 128 + n. */
function fromShell(status: number): string | undefined {
  return explainExit(status, Object.entries(constants.signals).find(([, number]) => number === status - 128)?.[0]);
}

/** A scheduler that ends a job, or a system that is short of memory, ends a program in one of these ways. */
const INTERRUPTIONS = (["SIGHUP", "SIGINT", "SIGKILL", "SIGTERM"] as const).flatMap((signal) => [
  explainExit(null, signal),
  explainExit(128 + constants.signals[signal]),
]);

export function isInterruption(failure: string): boolean {
  return failure === KILLED || INTERRUPTIONS.includes(failure);
}

function explainExit(status: number | null, signal?: string | null): string | undefined {
  if (signal) return `was killed by ${signal}`;
  return status === 0 ? undefined : `exited with status ${status}`;
}
