// Installs programs from conda-forge into .cache/, for the tests and the studies.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Gives the path of a file or folder in .cache/. */
export const cached = (path) => fileURLToPath(new URL(`../.cache/${path}`, import.meta.url));

/** Tries to install packages into a folder of .cache/, and gives the reason why they may still be missing. */
export function installFromConda(folder, specs, purpose) {
  if (spawnSync("micromamba", ["--version"]).status !== 0) return "this system has no micromamba";
  console.error(`Installing ${specs.join(", ")} into .cache/${folder} for ${purpose}`);
  // An install that was interrupted may have left a folder that micromamba would refuse.
  rmSync(cached(folder), { recursive: true, force: true });
  const args = ["create", "--yes", "--quiet", "--prefix", cached(folder), "--override-channels", "-c", "conda-forge"];
  spawnSync("micromamba", [...args, ...specs], { stdio: ["ignore", 2, 2] });
  return "micromamba could not install it";
}
