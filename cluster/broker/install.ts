import { readFile } from "node:fs/promises";
import { messageOf, RunError } from "../../src/errors.js";
import { installFromApt } from "./apt.js";
import { cachedServerPath, findServer } from "./locate.js";

export interface Installation {
  path: string;
  /** This is false when a nats-server was there already. */
  installed: boolean;
}

const BY_HAND =
  "get it from https://github.com/nats-io/nats-server/releases and put it on PATH or in ATOLL_NATS_SERVER";

/** These commands install nats-server. The keys are the names that `systemNames` gives. */
const COMMANDS: ReadonlyMap<string, string> = new Map([
  ["darwin", "`brew install nats-server`"],
  ["win32", "`winget install NATSAuthors.NATSServer` or `scoop install main/nats-server`"],
  ["fedora", "`sudo dnf install nats-server`"],
  ["arch", "`yay -S nats-server`"],
  ["alpine", "`apk add nats-server` as root"],
]);

/** Makes sure that there is a nats-server. It needs no root, and leaves nothing outside the user's cache folder. */
export async function installServer(onProgress: (step: string) => void = () => {}): Promise<Installation> {
  const found = await findServer();
  if (found !== undefined) return { path: found, installed: false };

  const names = await systemNames();
  if (!names.includes("debian") && !names.includes("ubuntu")) throw new RunError(installAdvice(names));
  const path = cachedServerPath();
  try {
    await installFromApt(path, onProgress);
  } catch (cause) {
    throw new RunError(`nats-server could not be installed (${messageOf(cause)}): ${BY_HAND}`, { cause });
  }
  return { path, installed: true };
}

/** Tells the user how to install nats-server on a system where atoll cannot. */
export function installAdvice(names: readonly string[]): string {
  const command = names.map((name) => COMMANDS.get(name)).find((known) => known !== undefined);
  return `atoll installs nats-server only on Debian and Ubuntu: ${command ? `run ${command}, or ` : ""}${BY_HAND}`;
}

/** Gives the platform's name, or on Linux those of the distribution and of the ones that it derives from. */
async function systemNames(): Promise<string[]> {
  if (process.platform !== "linux") return [process.platform];
  const release = await readFile("/etc/os-release", "utf8").catch(() => "");
  return [...release.matchAll(/^ID(?:_LIKE)?=(.*)$/gm)].flatMap(([, names]) => names.match(/[\w.-]+/g) ?? []);
}
