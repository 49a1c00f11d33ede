import { badValue, InputError } from "../../src/errors.js";
import { isRecord } from "../../src/validation/checks.js";

/** A declaration holds the checked fields of a problem whose scores come from another program. */
export interface Declaration {
  command: string[];
  files: string[];
  persistent: boolean;
}

/** Checks and returns a problem's program fields, or undefined if the problem has no `command`. */
export function declarationOf(problem: unknown): Declaration | undefined {
  if (!isRecord(problem) || problem.command === undefined) return undefined;
  const { command, files = [], persistent = false } = problem;
  for (const other of ["fitness", "fitnessBatch"]) {
    if (problem[other] !== undefined)
      throw new InputError(`the problem has command and ${other}, but must have only one`);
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

/** A program file is a file or folder that is sent to the workers along with the program. */
export interface ProgramFile {
  /** The name is the file's path within the program's working folder. */
  name: string;
  /** A folder has null in place of bytes. */
  bytes: Uint8Array | null;
  executable: boolean;
}
