import { execFileSync } from "node:child_process";
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  type Stats,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { MAX_DATA_BYTES } from "../data/file.js";
import type { ProgramFile } from "./declaration.js";
import { parentsOf } from "./paths.js";
import { SCRIPT_ENV, WINDOWS } from "./tree.js";

/**
 * A copy is dated this far back. Any write to it then changes its time, even on a file system whose clock is so coarse
 * that the write falls in the tick in which the copy was made.
 */
const BACKDATED_SECONDS = 10;

const isSame = (a: Stats, b: Stats): boolean =>
  a.ino === b.ino && a.ctimeMs === b.ctimeMs && a.mtimeMs === b.mtimeMs && a.size === b.size && a.mode === b.mode;

/** A file that lies in a working folder. */
export interface FoundFile {
  name: string;
  size: number;
  /** It is one of the problem's `files`, as it was copied. */
  untouched: boolean;
}

/** A working folder holds a copy of a program's files. Cleaning it copies again only those that have changed. */
export class WorkingFolder {
  /** The map has every folder too, before what is in it. */
  private readonly shipped = new Map<string, ProgramFile>();
  /** This is how each file and folder was when it had been made. The folder itself has the name "". */
  private readonly made = new Map<string, Stats>();
  private readonly date = Math.floor(Date.now() / 1000) - BACKDATED_SECONDS;

  constructor(
    readonly path: string,
    files: ProgramFile[],
  ) {
    for (const file of files) {
      for (const name of parentsOf(file.name)) this.shipped.set(name, { name, bytes: null, executable: false });
      if (file.template === undefined && file.name !== ".") this.shipped.set(file.name, file);
    }
  }

  /** Leaves the folder with the shipped files as they were sent, and nothing else. */
  clean(): void {
    const intact = new Set<string>();
    if (!this.removeChanged("", intact)) this.copy({ name: "", bytes: null, executable: false });
    for (const [name, file] of this.shipped) if (!intact.has(name)) this.copy(file);
  }

  /** Does for one file what `clean` does for all. */
  cleanFile(name: string): void {
    if (this.isUntouched(name)) return;
    const file = this.shipped.get(name);
    this.clearWayTo(name, file !== undefined);
    if (file) this.copy(file);
  }

  /** Writes a file in place of whatever has its name. */
  write(file: ProgramFile): void {
    this.clearWayTo(file.name, true);
    writeFile(this.pathOf(file.name), file);
  }

  /** Gives a file that the program wrote, or else words that complete "the program ...". */
  read(name: string): Buffer | string {
    const path = this.pathOf(name);
    try {
      const stats = statSync(path);
      // Someone who ships a folder in which the program once ran also ships its old output.
      if (this.isUntouched(name)) return `left ${name} as it came with files, and wrote no new one`;
      if (!stats.isFile()) return `made no ordinary file of ${name}`;
      return stats.size > MAX_DATA_BYTES ? `wrote over ${MAX_DATA_BYTES / 2 ** 20} MB to ${name}` : readFileSync(path);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOENT" || code === "ENOTDIR") return `wrote no ${name}`;
      if (code === "EACCES" || code === "ELOOP") return `left an unreadable ${name}`;
      throw error;
    }
  }

  /** Lists the ordinary files in order of name. It follows no link, so it never leaves the folder. */
  *list(name = ""): Generator<FoundFile> {
    const stats = lookAt(this.pathOf(name));
    if (stats?.isFile()) yield { name, size: stats.size, untouched: this.isUntouched(name) };
    if (!stats?.isDirectory()) return;
    for (const entry of entriesOf(this.pathOf(name)).sort()) yield* this.list(name ? `${name}/${entry}` : entry);
  }

  pathOf(name: string): string {
    return name ? `${this.path}/${name}` : this.path;
  }

  private isUntouched(name: string): boolean {
    const [made, now] = [this.made.get(name), lookAt(this.pathOf(name))];
    return made !== undefined && now !== undefined && isSame(made, now);
  }

  /** Removes what differs from the copy, notes what is left, and tells whether `name` itself is. */
  private removeChanged(name: string, intact: Set<string>): boolean {
    const path = this.pathOf(name);
    const made = this.made.get(name);
    const now = made && lookAt(path);
    if (!made || !now || !(made.isDirectory() ? now.mode === made.mode : isSame(made, now))) {
      remove(path);
      return false;
    }
    intact.add(name);
    if (!made.isDirectory()) return true;
    for (const entry of readdirSync(path)) {
      // A name that is not UTF-8 cannot be spelled here, so its folder goes as a whole.
      if (entry.includes("\ufffd") && !lookAt(`${path}/${entry}`)) return this.removeWhole(name, intact);
      this.removeChanged(name ? `${name}/${entry}` : entry, intact);
    }
    return true;
  }

  private removeWhole(name: string, intact: Set<string>): false {
    remove(this.pathOf(name));
    for (const other of intact) if (name === "" || other === name || other.startsWith(`${name}/`)) intact.delete(other);
    return false;
  }

  private copy(file: ProgramFile): void {
    const path = this.pathOf(file.name);
    writeFile(path, file);
    if (file.bytes) utimesSync(path, this.date, this.date);
    this.made.set(file.name, lstatSync(path));
  }

  /** Removes what has this name. A program may have put a link in place of a folder, and no link is followed. */
  private clearWayTo(name: string, makeFolders: boolean): void {
    for (const path of ["", ...parentsOf(name)].map((parent) => this.pathOf(parent))) {
      if (lookAt(path)?.isDirectory()) continue;
      remove(path);
      if (!makeFolders && path !== this.path) return;
      mkdirSync(path);
    }
    remove(this.pathOf(name));
  }
}

function lookAt(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function entriesOf(path: string): string[] {
  try {
    return readdirSync(path);
  } catch {
    return [];
  }
}

/** Removes a file, a link or a folder, even one that the program has made read-only. */
function remove(path: string): void {
  if (!lookAt(path)) return;
  try {
    rmSync(path, { recursive: true });
  } catch (error) {
    if (WINDOWS) throw error;
    const script = '[ -h "$1" ] || chmod -R u+rwx "$1"; chmod u+rwx "$(dirname "$1")"; rm -rf "$1"';
    execFileSync("/bin/sh", ["-c", script, "sh", path], { env: SCRIPT_ENV, stdio: "pipe" });
  }
}

function writeFile(path: string, { bytes, executable }: ProgramFile): void {
  if (!bytes) mkdirSync(path, { recursive: true });
  else if (executable && !WINDOWS) writeExecutable(path, bytes);
  else writeFileSync(path, bytes);
}

/**
 * Writes an executable through another process. If a thread forked while this process had the file open, running it
 * would fail with "Text file busy".
 */
function writeExecutable(path: string, input: Uint8Array): void {
  execFileSync("/bin/sh", ["-c", 'cat >"$1"', "sh", path], { input, env: SCRIPT_ENV, stdio: "pipe" });
  chmodSync(path, 0o755);
}
