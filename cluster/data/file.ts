import { readFileSync, statSync } from "node:fs";
import { InputError, messageOf } from "../../src/errors.js";

const MEGABYTE = 2 ** 20;

/** Every worker holds its own copy of a data file, so one file must stay well within a thread's heap. */
export const MAX_DATA_BYTES: number = 256 * MEGABYTE;

/** Reads the file at `path`. Error messages call it `shownAs`. */
export function readDataFile(path: string, shownAs: string, most = MAX_DATA_BYTES): Uint8Array {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new InputError(`${shownAs} is a folder, but must be a file`);
    // A pipe or a device has no size to check, and may never end.
    if (!stats.isFile()) throw new InputError(`${shownAs} is a pipe or a device, but must be an ordinary file`);
    if (stats.size > most) {
      const size = Math.ceil(stats.size / MEGABYTE);
      throw new InputError(`${shownAs} is ${size} MB, but a data file must be at most ${most / MEGABYTE} MB`);
    }
    return readFileSync(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${shownAs} ${whyUnreadable(error)}`, { cause: error });
  }
}

function whyUnreadable(error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "ENOENT" || code === "ENOTDIR") return "does not exist";
  if (code === "EACCES" || code === "EPERM") return "cannot be read: permission is denied";
  return `cannot be read: ${messageOf(error)}`;
}
