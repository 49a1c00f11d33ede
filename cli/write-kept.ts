import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { staysInside } from "../cluster/program/paths.js";
import type { KeptFiles } from "../cluster/store/kept.js";
import { InputError, messageOf, RunError, show } from "../src/errors.js";
import { formatCount } from "../src/validation/format-count.js";

/** Refuses a folder that holds anything, since a template's file may have the name of one of the user's own. */
export function checkOutFolder(folder: string): void {
  let entries: string[] = [];
  try {
    if (existsSync(folder)) entries = readdirSync(folder);
  } catch (cause) {
    throw new InputError(`--out is ${show(folder)}, but must be a folder`, { cause });
  }
  if (folder === "" || entries.length > 0)
    throw new InputError(`--out is ${show(folder)}, but must be a new or an empty folder, so that no file is replaced`);
}

/** Writes an evaluation's files and logs into a folder, and gives their names. */
export function writeKept(
  { files, stdout, stderr }: Pick<KeptFiles, "files" | "stdout" | "stderr">,
  folder: string,
): string[] {
  // The names have come over the network.
  const stray = files.find(({ name }) => !staysInside(name));
  if (stray) throw new RunError(`the kept file ${show(stray.name)} would lie outside its folder`);
  const logs = Object.entries({ stdout, stderr }).map(([stream, { end, size }]) => {
    let name = `${stream}.log`;
    while (files.some((file) => file.name.split("/")[0].toLowerCase() === name)) name = `atoll-${name}`;
    const cut = size > end.length ? `[The first ${formatCount(size - end.length)} bytes were not kept.]\n` : "";
    return { name, bytes: Buffer.concat([Buffer.from(cut), end]), executable: false };
  });
  try {
    for (const { name, bytes, executable } of [...files, ...logs]) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), bytes, { flag: "wx", mode: executable ? 0o777 : 0o666 });
    }
  } catch (cause) {
    throw new RunError(`${folder} cannot be written: ${messageOf(cause)}`, { cause });
  }
  return [...files, ...logs].map(({ name }) => name);
}

/** Says which files were too large to keep, if any were. */
export function leftOutText({ leftOut }: Pick<KeptFiles, "leftOut">): string[] {
  const named = leftOut.map(({ name, size }) => `${name} (${formatCount(size)} bytes)`);
  return named.length > 0 ? [`There was no room for ${named.join(", ")}.`] : [];
}
