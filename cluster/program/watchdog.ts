import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, rmSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { END_TREE, SCRIPT_ENV, WINDOWS } from "./tree.js";

/**
 * The watchdog reads lines that list the live process groups, and ends the last list when its pipe closes. The pipe
 * closes however the thread or its process ends. The script runs in the background because nobody reaps the children of
 * a terminated thread.
 */
const SCRIPT = `trap '' INT TERM HUP
${END_TREE}
{
  while read -r line; do groups=$line; done
  root=$1
  set -- $groups
  while [ $# -gt 1 ]; do end_tree "$1" "$2" & shift 2; done
  wait
  rm -rf "$root" || { sleep 1; chmod -R u+rwx "$root"; rm -rf "$root"; }
} <&3 &`;

/**
 * Ends a thread's programs and removes their folders once the thread is gone. A terminated thread cannot do that
 * itself.
 */
class Watchdog {
  /** Each group has the signal that it is still owed. */
  private readonly groups = new Map<number, "TERM" | "0">();
  private root: string | undefined;
  private folders = 0;
  private pipe: Socket | undefined;

  newFolder(): string {
    this.root ??= this.makeRoot();
    const folder = join(this.root, String(++this.folders));
    mkdirSync(folder);
    return folder;
  }

  watch(group: number): void {
    this.groups.set(group, "TERM");
    this.report();
  }

  /** The group has had its SIGTERM. A second would end the commands with which it tidies up. */
  noteEnding(group: number): void {
    this.groups.set(group, "0");
    this.report();
  }

  /** This must be called as soon as a group has ended, because the system may soon reuse its id. */
  forget(group: number): void {
    if (this.groups.delete(group)) this.report();
  }

  private makeRoot(): string {
    const root = resolve(tmpdir(), `atoll-program-${randomBytes(8).toString("hex")}`);
    // The watchdog starts before the folder exists, so the folder is never left behind. On Windows, the system ends
    // Node's children with it.
    if (WINDOWS) process.once("exit", () => rmSync(root, { recursive: true, force: true, maxRetries: 3 }));
    else this.pipe = start(root);
    mkdirSync(root, { mode: 0o700 });
    return root;
  }

  private report(): void {
    if (WINDOWS || !this.root) return;
    // A watchdog that was killed is replaced.
    if (!this.pipe?.writable) this.pipe = start(this.root);
    this.pipe.write(`${[...this.groups].map(([group, signal]) => `${signal} ${group}`).join(" ")}\n`);
  }
}

function start(root: string): Socket {
  const shell = spawn("/bin/sh", ["-c", SCRIPT, "atoll-program-watchdog", root], {
    stdio: ["ignore", "ignore", "ignore", "pipe"],
    detached: true,
    cwd: "/",
    env: SCRIPT_ENV,
  });
  shell.on("error", () => {});
  if (shell.pid === undefined) throw new Error("/bin/sh could not be started");
  const pipe = shell.stdio[3] as Socket;
  return pipe.on("error", () => {}).unref();
}

/** Each thread loads this module anew, and so has its own watchdog. */
export const watchdog = new Watchdog();
