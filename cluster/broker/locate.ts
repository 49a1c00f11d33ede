import { execFile } from "node:child_process";
import { delimiter, isAbsolute, join, resolve } from "node:path";
import { promisify } from "node:util";
import { badValue, RunError } from "../../src/errors.js";
import { cacheFolder } from "../cache-folder.js";
import { isProgram } from "../executable.js";

const PROGRAM = process.platform === "win32" ? "nats-server.exe" : "nats-server";

/** Gives the path of the nats-server to run, and throws if there is none. */
export async function locateServer(): Promise<string> {
  const path = await findServer();
  if (path !== undefined) return path;
  throw new RunError("nats-server was not found: run `atoll broker --install`, or set ATOLL_NATS_SERVER to its path");
}

/** Looks at ATOLL_NATS_SERVER, then PATH, /usr/sbin (Debian's place, often not on PATH) and atoll's own copy. */
export async function findServer(): Promise<string | undefined> {
  const named = process.env.ATOLL_NATS_SERVER;
  if (named) {
    if (await versionOf(resolve(named))) return resolve(named);
    throw badValue("ATOLL_NATS_SERVER", named, "the path of a nats-server program that runs on this machine");
  }
  // A relative entry of PATH would run whatever happens to lie in the working folder.
  const folders = [...(process.env.PATH ?? "").split(delimiter).filter(isAbsolute), "/usr/sbin"];
  return [...folders.map((folder) => join(folder, PROGRAM)), cachedServerPath()].find(isProgram);
}

/** Says where `--install` puts the server. */
export function cachedServerPath(): string {
  return join(cacheFolder(), PROGRAM);
}

/** Gives the version that a program reports, or undefined unless it runs and is a nats-server. */
export async function versionOf(program: string): Promise<string | undefined> {
  try {
    const { stdout } = await promisify(execFile)(program, ["--version"], { timeout: 10_000, killSignal: "SIGKILL" });
    return /^nats-server: v?(\S+)/.exec(stdout)?.[1];
  } catch {
    return undefined;
  }
}
