import { badValue, InputError, messageOf, show } from "../../src/errors.js";
import { isRecord, refuseUnknownFields } from "../../src/validation/checks.js";
import { checkWorkingName } from "./paths.js";

/** A declaration holds the checked fields of a problem whose scores come from another program. */
export interface Declaration {
  command: string[];
  /** The arguments in an inner list are left out together where one of their fields is inactive. */
  args: (string | string[])[];
  files: string[];
  /** Each entry is the name of a file to write, and the path of its template. */
  templates: [name: string, path: string][];
  read: OutputSource[];
  keep: string[];
  persistent: boolean;
  reuseFolder: boolean | undefined;
}

/** An output is the first group of the pattern's last match in the file, or with no file in standard output. */
export interface OutputSource {
  name: string;
  file: string | undefined;
  pattern: RegExp;
}

/** A program file is a file or folder that is sent to the workers along with the program. */
export interface ProgramFile {
  /** The name is the file's path within the program's working folder. */
  name: string;
  /** A folder has null in place of bytes. */
  bytes: Uint8Array | null;
  executable: boolean;
  /** Where the bytes are a template, messages call it by this name. */
  template?: string;
}

const SOURCE_EXAMPLE = '{ "file": "out.txt", "pattern": "MASS = (\\\\S+)" }';

/** Checks and returns a problem's program fields, or undefined if the problem has no `command`. */
export function declarationOf(problem: unknown): Declaration | undefined {
  if (!isRecord(problem) || problem.command === undefined) return undefined;
  const { command, args = [], files = [], templates = {}, read, keep = [], persistent = false, reuseFolder } = problem;
  for (const other of ["fitness", "fitnessBatch"]) {
    if (problem[other] !== undefined)
      throw new InputError(`the problem has command and ${other}, but must have only one`);
  }
  if (!Array.isArray(command) || command.length === 0 || command[0] === "") {
    throw badValue("command", command, 'a list of a program and its arguments, such as ["python3", "score.py"]');
  }
  if (!Array.isArray(args)) throw badValue("args", args, 'a list of arguments, such as ["--width", "{{width}}"]');
  if (!Array.isArray(files)) throw badValue("files", files, 'a list of paths, such as ["model.py", "data"]');
  if (!Array.isArray(keep)) throw badValue("keep", keep, 'a list of names or patterns, such as ["*.vtk"]');
  if (typeof persistent !== "boolean") throw badValue("persistent", persistent, "true or false");
  if (reuseFolder !== undefined && typeof reuseFolder !== "boolean")
    throw badValue("reuseFolder", reuseFolder, "true or false");
  if (persistent && reuseFolder === false)
    throw new InputError("reuseFolder is false, but a persistent program keeps its folder for as long as it runs");
  return {
    command: strings("command", command),
    args: Array.from(args, (item, i) => (Array.isArray(item) ? strings : string)(`args[${i}]`, item)),
    files: strings("files", files),
    templates: checkTemplates(templates),
    read: read === undefined ? [] : checkRead(read),
    keep: Array.from(keep, (pattern, i) => checkWorkingName(`keep[${i}]`, pattern)),
    persistent,
    reuseFolder,
  };
}

function string(field: string, item: unknown): string {
  if (typeof item !== "string") throw badValue(field, item, "a string");
  if (item.includes("\0")) throw badValue(field, item, "free of NUL characters");
  return item;
}

function strings(field: string, list: unknown[]): string[] {
  return Array.from(list, (item, i) => string(`${field}[${i}]`, item));
}

function checkTemplates(templates: unknown): Declaration["templates"] {
  if (!isRecord(templates) || templates instanceof Map)
    throw badValue("templates", templates, 'the files to write with their templates, such as { "in.dat": "deck.tpl" }');
  const names = new Set<string>();
  return Object.entries(templates).map(([given, path]) => {
    const name = checkWorkingName("a name in templates", given);
    if (names.has(name)) throw new InputError(`templates writes ${show(name)} twice`);
    names.add(name);
    return [name, string(`templates[${show(given)}]`, path)];
  });
}

function checkRead(read: unknown): OutputSource[] {
  const entries = isRecord(read) ? Object.entries(read) : [];
  // Someone who reads one number may well leave out its name.
  if (entries.length === 0 || (isRecord(read) && (typeof read.pattern === "string" || read.pattern instanceof RegExp)))
    throw badValue("read", read, `the outputs by name, such as { "mass": ${SOURCE_EXAMPLE} }`);
  return entries.map(([name, source]) => {
    const field = `read.${name}`;
    if (name === "__proto__") throw badValue("a name in read", name, "another name");
    if (!isRecord(source) || source instanceof RegExp) throw badValue(field, source, `such as ${SOURCE_EXAMPLE}`);
    refuseUnknownFields(field, source, ["file", "pattern"], { regex: "pattern", path: "file" });
    const file = source.file === undefined ? undefined : checkWorkingName(`${field}.file`, source.file);
    return { name, file, pattern: checkPattern(`${field}.pattern`, source.pattern) };
  });
}

function checkPattern(field: string, given: unknown): RegExp {
  if (typeof given !== "string" && !(given instanceof RegExp)) throw badValue(field, given, "a regular expression");
  // JSON has no place for flags, so they may lead the pattern, as in Python and Perl.
  const [, flags = "", source] =
    given instanceof RegExp ? ["", given.flags, given.source] : (/^(?:\(\?([ims]+)\))?(.*)$/s.exec(given) as string[]);
  let pattern: RegExp;
  try {
    // Python has its own way to name a group.
    pattern = new RegExp(
      source.replace(/\\.|\(\?P</g, (token) => token.replace("?P", "?")),
      [...new Set(`dgm${flags.replace("y", "")}`)].join(""),
    );
  } catch (error) {
    const reason = messageOf(error).split(": ").at(-1)?.toLowerCase();
    throw badValue(field, String(given), `a regular expression as JavaScript writes them (${reason})`);
  }
  if (new RegExp(`${pattern.source}|`, pattern.flags).exec("")?.length === 1)
    throw badValue(field, String(given), "a pattern with parentheses around the value, such as MASS = (\\S+)");
  return pattern;
}
