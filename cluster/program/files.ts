import { readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { isAbsolute, join, posix, resolve, sep } from "node:path";
import { badValue, InputError, messageOf, RunError, show } from "../../src/errors.js";
import { readDataFile } from "../data/file.js";
import { shortPath } from "../data/short-path.js";
import type { Declaration, ProgramFile } from "./declaration.js";
import { matcherOf, nameOf, parentsOf, staysInside } from "./paths.js";

const MAX_FILES = 20_000;
const INSIDE = "a relative path within the problem file's folder";

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Reads what a program needs from `home`, the problem file's folder. `count` is told of each file's size. */
export function gatherFiles(
  { command, args, files, templates, read, keep }: Declaration,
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
      gathered.set(name, { name, bytes, executable: isExecutable(stats) });
      return;
    }
    const real = realpathSync(path);
    if (ancestors.includes(real)) throw new InputError(`${shownAs} is a link to a folder that holds it: remove it`);
    gathered.set(name, { name, bytes: null, executable: false });
    for (const entry of entriesOf(path)) gather(posix.join(name, entry), [...ancestors, real]);
  }

  function gatherTemplate(name: string, source: string): void {
    const path = resolve(home, source);
    const template = shortPath(path);
    if (!statOf(path) && statOf(join(home, name))) {
      throw new InputError(
        `the template ${template} does not exist: in templates, the file to write comes first, and then its template`,
      );
    }
    const bytes = readDataFile(path, `the template ${template}`);
    count(template, bytes.length);
    gathered.set(name, { name, bytes, executable: isExecutable(statOf(path)), template });
  }

  function gatherNamed(field: string, word: string): void {
    if (isAbsolute(word) || !statOf(join(home, word))?.isFile()) return;
    if (!staysInside(nameOf(word))) throw badValue(field, word, `${INSIDE}, or an absolute one`);
    gather(nameOf(word), []);
  }

  // Templates come first, since each takes the place of a file of its name.
  for (const [name, source] of templates) gatherTemplate(name, source);
  files.forEach((path, i) => {
    if (path === "" || !staysInside(nameOf(path))) throw badValue(`files[${i}]`, path, INSIDE);
    gather(nameOf(path), []);
  });
  command.forEach((word, i) => {
    // A bare program name is looked up on the PATH, whatever lies beside the problem.
    if (i > 0 || word.replaceAll(sep, "/").includes("/")) gatherNamed(`command[${i}]`, word);
  });
  // An argument may also name an output, of which a trial by hand has left an old one beside the problem.
  const isKept = matcherOf(keep);
  const isOutput = (name: string): boolean => isKept(name) || read.some(({ file }) => file === name);
  args.forEach((item, i) => {
    for (const word of [item].flat()) if (!isOutput(nameOf(word))) gatherNamed(`args[${i}]`, word);
  });
  for (const [name] of templates) {
    const clash = parentsOf(name).find((parent) => gathered.get(parent)?.bytes);
    if (clash || (statOf(join(home, name))?.isDirectory() && files.length > 0))
      throw new InputError(
        `templates writes ${show(name)}, but ${clash ? `${show(clash)} is a file` : "that is a folder"}`,
      );
  }
  return [...gathered.values()];
}

function isExecutable(stats: Stats | undefined): boolean {
  return ((stats?.mode ?? 0) & 0o111) !== 0;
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
