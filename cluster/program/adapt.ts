import { checkGenome } from "../../src/genome/genome.js";
import { checkCriteria } from "../../src/problem/objectives.js";
import { PROGRAM_FIELDS } from "../../src/problem/plan.js";
import type { Problem } from "../../src/problem/problem.js";
import { declarationOf, type ProgramFile } from "./declaration.js";
import { refuseEscapes } from "./files.js";
import { WorkingFolder } from "./folder.js";
import { ProgramInputs } from "./inputs.js";
import { requireProgram } from "./locate.js";
import { OneShotRunner } from "./one-shot.js";
import { PersistentRunner } from "./persistent.js";
import { type Observer, pooledFitness } from "./pool.js";
import { OutputReader } from "./read.js";
import { NUMBER_FORMAT, RECORD_FORMAT } from "./score.js";
import { watchdog } from "./watchdog.js";
import { type Program, Workplace } from "./workplace.js";

export interface AdaptOptions {
  /** The timeout is in seconds, and wins over the problem's own setting. */
  timeout?: unknown;
  /** A remote run scores its genomes on other machines, so this one need not have the program. */
  remote?: boolean;
  /** This holds unless the problem says otherwise. */
  reuseFolder?: boolean;
  observe?: Observer;
}

/** Turns a problem with a `command` into one with a `fitness`, which starts nothing until it is called. */
export function adaptProgram(problem: unknown, files: ProgramFile[], options: AdaptOptions = {}): unknown {
  const declaration = declarationOf(problem);
  if (!declaration) return problem;
  const { command, read, persistent, reuseFolder = options.reuseFolder ?? false } = declaration;
  const { genome, objectives, settings } = problem as Problem;
  refuseEscapes(files);
  const inputs = new ProgramInputs(declaration, files, checkGenome(genome));
  const reader =
    read.length > 0 ? new OutputReader(read, checkCriteria(problem as Record<string, unknown>)) : undefined;
  const program: Program = { declaration, inputs, reader, reuseFolder };
  if (!options.remote) requireProgram(command[0], files);
  const seconds = options.timeout ?? settings?.timeout;
  const timeoutMs = typeof seconds === "number" ? 1000 * seconds : Number.POSITIVE_INFINITY;
  const format = objectives === undefined ? NUMBER_FORMAT : RECORD_FORMAT;

  function openWorkplace(): Workplace {
    const path = watchdog.newFolder();
    const runner = persistent ? new PersistentRunner(path, format, timeoutMs) : new OneShotRunner(path, format);
    return new Workplace(program, new WorkingFolder(path, files), runner);
  }

  const removed = Object.fromEntries(PROGRAM_FIELDS.map((field) => [field, undefined]));
  const fitness = pooledFitness(openWorkplace, options.observe);
  return Object.assign(Object.create(Object.getPrototypeOf(problem)), problem, removed, { fitness });
}
