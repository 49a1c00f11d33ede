import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, realpathSync, type Stats, statSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join, posix, sep, win32 } from "node:path";
import { badValue, InputError, messageOf, RunError, show } from "../../src/errors.js";
import { readDataFile } from "../data/file.js";
import { shortPath } from "../data/short-path.js";
import type { Declaration, ProgramFile } from "./declaration.js";
import { SCRIPT_ENV, WINDOWS } from "./tree.js";

const MAX_FILES = 20_000;
const INSIDE = "a relative path within the problem file's folder";

/** Normalises a path to the form that a bundle stores, with forward slashes and none at the end. */
export function nameOf(path: string): string {
  return posix.normalize(path.replaceAll(sep, "/")).replace(/(.)\/$/, "$1");
}

/**
 * Tells whether a path stays inside its folder on every operating system, since a node's may differ from the client's.
 */
function staysInside(name: string): boolean {
  return !win32.isAbsolute(name) && !name.includes("\0") && !name.split(/[/\\]/).includes("..");
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Reads what a program needs from `home`, the problem file's folder. `count` is told of each file's size. */
export function gatherFiles(
  { command, files }: Declaration,
  home: string,
  count: (shownAs: string, bytes: number) => void,
): ProgramFile[] {
  const gathered = new Map<string, ProgramFile>();

  function gather(name: string, ancestors: string[]): void {
    if (gathered.has(name)) return;
    if (gathered.size >= MAX_FILES) {
      throw new InputError(`files holds over ${MAX_FILES} files and folders: list only what the program reads`);
    }
    const path = join(home, name);
    const shownAs = shortPath(path);
    const stats = statOf(path);
    if (!stats?.isDirectory()) {
      const bytes = readDataFile(path, shownAs);
      count(shownAs, bytes.length);
      gathered.set(name, { name, bytes, executable: ((stats?.mode ?? 0) & 0o111) !== 0 });
      return;
    }
    const real = realpathSync(path);
    if (ancestors.includes(real)) throw new InputError(`${shownAs} is a link to a folder that holds it: remove it`);
    gathered.set(name, { name, bytes: null, executable: false });
    for (const entry of entriesOf(path)) gather(posix.join(name, entry), [...ancestors, real]);
  }

  files.forEach((path, i) => {
    if (path === "" || !staysInside(nameOf(path))) throw badValue(`files[${i}]`, path, INSIDE);
    gather(nameOf(path), []);
  });
  command.forEach((word, i) => {
    // A bare program name is looked up on the PATH, whatever lies beside the problem.
    if (isAbsolute(word) || (i === 0 && !word.replaceAll(sep, "/").includes("/"))) return;
    if (!statOf(join(home, word))?.isFile()) return;
    if (!staysInside(nameOf(word))) throw badValue(`command[${i}]`, word, `${INSIDE}, or an absolute one`);
    gather(nameOf(word), []);
  });
  return [...gathered.values()];
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (cause) {
    throw new InputError(`${shortPath(folder)} cannot be read: ${messageOf(cause)}`, { cause });
  }
}

/** Refuses files that would lie outside the folder. A bundle comes over the network, so it is checked again here. */
export function refuseEscapes(files: ProgramFile[]): void {
  const stray = files.find(({ name }) => !staysInside(name));
  if (stray) throw new RunError(`the program's file ${show(stray.name)} would lie outside its folder`);
}

export function writeFiles(files: ProgramFile[], folder: string): void {
  for (const { name, bytes, executable } of files) {
    const path = join(folder, name);
    mkdirSync(bytes ? dirname(path) : path, { recursive: true });
    if (bytes && executable && !WINDOWS) writeExecutable(path, bytes);
    else if (bytes) writeFileSync(path, bytes);
  }
}

/**
 * Writes an executable through another process. If a thread forked while this process had the file open, running it
 * would fail with "Text file busy".
 */
function writeExecutable(path: string, input: Uint8Array): void {
  execFileSync("/bin/sh", ["-c", 'cat >"$1"', "sh", path], { input, env: SCRIPT_ENV, stdio: "pipe" });
  chmodSync(path, 0o755);
}
