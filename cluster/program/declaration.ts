import { badValue, InputError } from "../../src/errors.js";
import { isRecord } from "../../src/validation/checks.js";

/** The fields of a problem whose scores come from another program, checked. */
export interface Declaration {
  command: string[];
  files: string[];
  persistent: boolean;
}

/** Undefined for a problem with no `command`. */
export function declarationOf(problem: unknown): Declaration | undefined {
  if (!isRecord(problem) || problem.command === undefined) return undefined;
  const { command, files = [], persistent = false } = problem;
  for (const rival of ["fitness", "fitnessBatch"]) {
    if (problem[rival] !== undefined)
      throw new InputError(`the problem has command and ${rival}, but must have only one`);
  }
  if (!Array.isArray(command) || command.length === 0 || command[0] === "") {
    throw badValue("command", command, 'a list of a program and its arguments, such as ["python3", "score.py"]');
  }
  if (!Array.isArray(files)) throw badValue("files", files, 'a list of paths, such as ["model.py", "data"]');
  if (typeof persistent !== "boolean") throw badValue("persistent", persistent, "true or false");
  return { command: strings("command", command), files: strings("files", files), persistent };
}

function strings(field: string, list: unknown[]): string[] {
  return Array.from(list, (item, i) => {
    if (typeof item !== "string") throw badValue(`${field}[${i}]`, item, "a string");
    if (item.includes("\0")) throw badValue(`${field}[${i}]`, item, "free of NUL characters");
    return item;
  });
}

/** A file or folder that travels with a program. */
export interface ProgramFile {
  /** Its path within a worker's folder. */
  name: string;
  /** Null for a folder. */
  bytes: Uint8Array | null;
  executable: boolean;
}
