import type { Problem } from "../../src/problem/problem.js";
import type { ProgramFile } from "./declaration.js";
import { declarationOf } from "./declaration.js";
import { refuseEscapes, writeFiles } from "./files.js";
import { requireProgram } from "./locate.js";
import { OneShotSlot } from "./one-shot.js";
import { PersistentSlot } from "./persistent.js";
import { pooledFitness, type Slot } from "./pool.js";
import { NUMBER_FORMAT, RECORD_FORMAT } from "./score.js";
import { watchdog } from "./watchdog.js";

interface AdaptOptions {
  /** The timeout is in seconds, and wins over the problem's own setting. */
  timeout?: unknown;
  /** A remote run scores its genomes on other machines, so this one need not have the program. */
  remote?: boolean;
}

/** Turns a problem with a `command` into one with a `fitness`, which starts nothing until it is called. */
export function adaptProgram(problem: unknown, files: ProgramFile[], { timeout, remote }: AdaptOptions = {}): unknown {
  const declaration = declarationOf(problem);
  if (!declaration) return problem;
  const { command, persistent } = declaration;
  refuseEscapes(files);
  if (!remote) requireProgram(command[0], files);
  const seconds = timeout ?? (problem as Problem).settings?.timeout;
  const timeoutMs = typeof seconds === "number" ? 1000 * seconds : Number.POSITIVE_INFINITY;
  const format = (problem as Problem).objectives === undefined ? NUMBER_FORMAT : RECORD_FORMAT;

  function openSlot(): Slot {
    const invocation = { command, folder: watchdog.newFolder() };
    writeFiles(files, invocation.folder);
    return persistent ? new PersistentSlot(invocation, format, timeoutMs) : new OneShotSlot(invocation, format);
  }

  const replaced = { command: undefined, files: undefined, persistent: undefined, fitness: pooledFitness(openSlot) };
  return Object.assign(Object.create(Object.getPrototypeOf(problem)), problem, replaced);
}
