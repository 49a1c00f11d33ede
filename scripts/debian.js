// Installs the programs that tests need from Debian's packages.
import { spawnSync } from "node:child_process";

/** Tries to install the packages, and gives the reason why they may still be missing. */
export function aptInstall(packages) {
  if (spawnSync("apt-get", ["--version"]).status !== 0) return "this system has no apt-get";
  if (process.getuid?.() !== 0) return "only root can install it";
  console.error(`Installing ${packages.join(" and ")} for the tests`);
  const options = { stdio: ["ignore", 2, 2], env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } };
  const apt = (...args) => spawnSync("apt-get", ["-qq", "-o", "DPkg::Lock::Timeout=120", ...args], options);
  apt("update");
  apt("install", "-y", "--no-install-recommends", ...packages);
  return "apt-get could not install it";
}

export function hasProgram(program, argument = "--version") {
  return spawnSync(program, [argument]).status === 0;
}

/** Installs a program if it is missing. Where that fails, this says which `tests` are skipped and returns false. */
export function ensureProgram(program, packages, tests) {
  if (hasProgram(program)) return true;
  const why = aptInstall(packages);
  if (hasProgram(program)) return true;
  const outcome = process.env.CI ? "cannot run, which in CI is a failure" : "are skipped";
  console.error(
    `There is no ${program} (${why}), so ${tests} ${outcome}. Install it with \`sudo apt-get install ${packages.join(" ")}\`.`,
  );
  return false;
}
