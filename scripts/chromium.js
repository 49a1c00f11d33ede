// Finds the browser for the page tests, or installs Debian's.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Gives the browser that ATOLL_CHROMIUM names, or else the first on the PATH that runs. */
export function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const candidates = process.env.ATOLL_CHROMIUM ? [process.env.ATOLL_CHROMIUM] : onPath;
  return candidates.find((path) => existsSync(path) && spawnSync(path, ["--version"]).status === 0);
}

/** Installs Chromium if it is missing. Where that fails, this says what is skipped and returns false. */
export function ensureChromium() {
  if (findChromium()) return true;
  const why = install();
  if (findChromium()) return true;
  const outcome = process.env.CI ? "cannot run, which in CI is a failure" : "are skipped";
  console.error(
    `There is no Chromium (${why}), so the browser tests in test/report/ ${outcome}. ` +
      "Install it with `sudo apt-get install chromium`, or give its path in ATOLL_CHROMIUM.",
  );
  return false;
}

/** Tries to install Debian's package, and gives the reason why there may still be no browser. */
function install() {
  if (process.env.ATOLL_CHROMIUM) return "ATOLL_CHROMIUM names none that runs";
  if (spawnSync("apt-get", ["--version"]).status !== 0) return "this system has no apt-get";
  if (process.getuid?.() !== 0) return "only root can install it";
  console.error("Installing Chromium for the browser tests");
  const options = { stdio: ["ignore", 2, 2], env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } };
  const apt = (...args) => spawnSync("apt-get", ["-qq", "-o", "DPkg::Lock::Timeout=120", ...args], options);
  apt("update");
  apt("install", "-y", "--no-install-recommends", "chromium", "fonts-dejavu-core");
  return "apt-get could not install it";
}
