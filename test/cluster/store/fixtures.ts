import { cpSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { atoll, fromRoot } from "../../support/atoll.js";
import { scratchFolder } from "../../support/scratch.js";

export const STORED = fromRoot("test/fixtures/stored");
export const FORMATS = readdirSync(STORED).filter((format) => existsSync(join(STORED, format, "runs")));

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));

/** The fitness of the stored runs adds a byte to the run's file in this folder with each call. */
export const callsIn = (folder: string, run: string): number => statSync(join(folder, run)).size;

/** Gives a working folder with copies of these stored runs, and runs commands in it. */
export function folderWith(runs: Record<string, string>, server = "") {
  const cwd = scratchFolder();
  for (const [name, path] of Object.entries(runs))
    cpSync(join(STORED, path), join(cwd, ".atoll/runs", name), { recursive: true });
  const env = { ATOLL_SERVER: server, CALLS: cwd };
  const text = (...args: string[]) => atoll(args, { cwd, env });
  const json = async (...args: string[]) => {
    const { status, stdout, stderr } = await text(...args, "--json");
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  return { cwd, env, text, json };
}
