import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { versionOf } from "./locate.js";

const STEP_TIMEOUT_MS = 600_000;

/** The hooks of an update clean and rebuild the system's caches, which a private update must leave alone. */
const NO_HOOKS = ["Pre-Invoke", "Post-Invoke", "Post-Invoke-Success"]
  .map((hook) => `#clear APT::Update::${hook};\n`)
  .join("");

/** Puts the program from the distribution's package at `target`. apt checks the package against its signed lists. */
export async function installFromApt(target: string, onProgress: (step: string) => void): Promise<void> {
  await mkdir(dirname(target), { recursive: true });
  // The package is unpacked beside the target, so that the rename is atomic and two installs at once do no harm.
  await inScratch(dirname(target), async (unpacked) => {
    await inScratch(tmpdir(), async (folder) => {
      await run("dpkg-deb", ["-x", await download(folder, onProgress), unpacked], folder);
    });
    const program = ["usr/sbin", "usr/bin"].map((bin) => join(unpacked, bin, "nats-server")).find(existsSync);
    if (!program || !(await versionOf(program))) throw new Error("the package holds no nats-server that runs here");
    await rename(program, target);
  });
}

async function download(folder: string, onProgress: (step: string) => void): Promise<string> {
  onProgress("Downloading the nats-server package");
  const ownCache = ["-o", `Dir::Cache=${folder}`];
  try {
    await run("apt-get", [...ownCache, "download", "nats-server"], folder);
  } catch {
    onProgress("The system's package lists are empty or stale, so fetching a private copy");
    await downloadWithFreshLists(folder, ownCache);
  }
  const file = (await readdir(folder)).find((name) => name.endsWith(".deb"));
  if (!file) throw new Error("apt-get downloaded no package");
  return join(folder, file);
}

async function downloadWithFreshLists(folder: string, ownCache: string[]): Promise<void> {
  const lists = join(folder, "lists");
  await mkdir(join(lists, "partial"), { recursive: true });
  await writeFile(join(folder, "apt.conf"), NO_HOOKS);
  const options = [...ownCache, "-c", join(folder, "apt.conf"), "-o", `Dir::State::Lists=${lists}`];
  // One broken source fails the update, though the source that has nats-server may be fine.
  const updateFailure = await run("apt-get", [...options, "-o", "APT::Update::Error-Mode=any", "update"], folder).catch(
    (error: Error) => error,
  );
  await run("apt-get", [...options, "download", "nats-server"], folder).catch((error: Error) => {
    throw updateFailure ? new Error(`${error.message}, after ${updateFailure.message}`) : error;
  });
}

async function inScratch(parent: string, work: (folder: string) => Promise<void>): Promise<void> {
  const folder = await mkdtemp(join(parent, "atoll-install-"));
  try {
    await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function run(program: string, args: string[], cwd: string): Promise<void> {
  return new Promise((done, fail) => {
    execFile(program, args, { cwd, timeout: STEP_TIMEOUT_MS }, (error, _stdout, stderr) => {
      if (!error) return done();
      const reason = /^E: (.*)/m.exec(stderr)?.[1] ?? (stderr.trim() || error.message).split("\n")[0];
      fail(new Error(`${program}: ${reason}`, { cause: error }));
    });
  });
}
