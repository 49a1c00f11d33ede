import type { Problem } from "../../src/problem/problem.js";
import type { ProgramFile } from "./declaration.js";
import { declarationOf } from "./declaration.js";
import { refuseEscapes, writeFiles } from "./files.js";
import { requireProgram } from "./locate.js";
import { OneShotLane } from "./one-shot.js";
import { PersistentLane } from "./persistent.js";
import { fitnessOver, type Lane } from "./pool.js";
import { watchdog } from "./watchdog.js";

interface Circumstances {
  /** Seconds. It wins over the problem's own setting. */
  timeout?: unknown;
  /** The genomes will be scored on other machines, so this one need not have the program. */
  remote?: boolean;
}

/** Turns a problem with a `command` into one with a `fitness`, which starts nothing until it is called. */
export function adaptProgram(problem: unknown, files: ProgramFile[], { timeout, remote }: Circumstances = {}): unknown {
  const declaration = declarationOf(problem);
  if (!declaration) return problem;
  const { command, persistent } = declaration;
  refuseEscapes(files);
  if (!remote) requireProgram(command[0], files);
  const seconds = timeout ?? (problem as Problem).settings?.timeout;
  const timeoutMs = typeof seconds === "number" ? 1000 * seconds : Number.POSITIVE_INFINITY;

  function openLane(): Lane {
    const site = { command, folder: watchdog.newFolder() };
    writeFiles(files, site.folder);
    return persistent ? new PersistentLane(site, timeoutMs) : new OneShotLane(site);
  }

  const replaced = { command: undefined, files: undefined, persistent: undefined, fitness: fitnessOver(openLane) };
  return Object.assign(Object.create(Object.getPrototypeOf(problem)), problem, replaced);
}
