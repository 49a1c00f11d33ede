import { readFileSync, statSync } from "node:fs";
import type { KeptFiles } from "../store/kept.js";
import type { Log } from "./logs.js";
import { matcherOf } from "./paths.js";
import type { Trial } from "./workplace.js";

const MOST_FILES = 1000;
const MOST_NAMED = 20;

/** These are the most bytes to take of each log, and of all files together. */
export interface Allowance {
  log: number;
  files: number;
}

/** Takes from an evaluation the ends of its logs, its filled-in templates, and the files that `keep` and `read` name. */
export function gatherTrial(trial: Trial, allowance: Allowance): Omit<KeptFiles, "node" | "failure"> {
  const { program, command, written, folder, logs } = trial;
  const { keep, read } = program.declaration;
  const files: KeptFiles["files"] = [];
  const leftOut: KeptFiles["leftOut"] = [];
  let room = allowance.files;
  const take = (name: string, size: number, load: () => { bytes: Uint8Array; executable: boolean }): void => {
    if (size <= room && files.length < MOST_FILES) {
      try {
        files.push({ name, ...load() });
        room -= size;
        return;
      } catch {
        // The program may have left a file that cannot be read.
      }
    }
    if (leftOut.length < MOST_NAMED) leftOut.push({ name, size });
  };
  for (const { name, bytes, executable } of written) if (bytes) take(name, bytes.length, () => ({ bytes, executable }));
  const isKept = matcherOf(keep);
  const found = keep.length > 0 || read.some(({ file }) => file) ? [...folder.list()] : [];
  const wanted = found.filter(
    ({ name, untouched }) =>
      !written.some((file) => file.name === name) &&
      (isKept(name) || (!untouched && read.some(({ file }) => file === name))),
  );
  // The small ones go first, so that one large file does not crowd out all others.
  for (const { name, size } of wanted.sort((a, b) => +a.untouched - +b.untouched || a.size - b.size)) {
    const path = folder.pathOf(name);
    take(name, size, () => ({ bytes: readFileSync(path), executable: (statSync(path).mode & 0o111) !== 0 }));
  }
  const endOf = (log: Log | undefined): KeptFiles["stdout"] => ({
    end: log?.end(allowance.log) ?? new Uint8Array(),
    size: log?.size ?? 0,
  });
  return { command, stdout: endOf(logs?.stdout), stderr: endOf(logs?.stderr), files, leftOut };
}
