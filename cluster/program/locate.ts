import { basename, delimiter, isAbsolute, join } from "node:path";
import { InputError, show } from "../../src/errors.js";
import { isProgram } from "../executable.js";
import type { ProgramFile } from "./declaration.js";
import { nameOf } from "./paths.js";
import { WINDOWS } from "./tree.js";

function isInstalled(program: string): boolean {
  const folders = (process.env.PATH ?? "/usr/bin:/bin").split(delimiter).filter(isAbsolute);
  const places = isAbsolute(program) ? [program] : folders.map((folder) => join(folder, program));
  const endings = WINDOWS ? ["", ".exe", ".com"] : [""];
  return places.some((place) => endings.some((ending) => isProgram(place + ending)));
}

/** Refuses a program that this machine could not start, before any genome is blamed for it. */
export function requireProgram(program: string, files: ProgramFile[]): void {
  const fault =
    isAbsolute(program) || basename(program) === program ? whyNotInstalled(program) : whyNotRunnable(program, files);
  if (fault) throw new InputError(`the program ${show(program)} ${fault}`);
}

function whyNotInstalled(program: string): string | undefined {
  if (isInstalled(program)) return undefined;
  if (isAbsolute(program)) return "does not exist, or is not executable";
  if (/\s/.test(program)) return "is not on the PATH: no shell is used, so make each argument its own item of command";
  return `is not on the PATH: install it, or write ${show(`./${program}`)} for a file beside the problem`;
}

function whyNotRunnable(program: string, files: ProgramFile[]): string | undefined {
  const file = files.find(({ name }) => name === nameOf(program));
  if (!file?.bytes) return "is not a file beside the problem";
  if (WINDOWS) return undefined;
  if (!file.executable) return "is not executable: run chmod +x on it, or put its interpreter first in command";
  const [, line] = /^#!([^\n]*)/.exec(Buffer.from(file.bytes.subarray(0, 256)).toString()) ?? [];
  if (!line) return undefined;
  if (line.endsWith("\r")) return "has Windows line ends, which break its #! line: save it with LF";
  const [first, second = ""] = line.trim().split(/\s+/);
  const interpreter = basename(first) === "env" && /^\w[^=]*$/.test(second) ? second : first;
  return isInstalled(interpreter) ? undefined : `needs ${show(interpreter)}, which is not installed`;
}
