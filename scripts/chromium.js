// Finds the browser for the page tests, or installs Debian's.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { aptInstall } from "./debian.js";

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
  const why = process.env.ATOLL_CHROMIUM
    ? "ATOLL_CHROMIUM names none that runs"
    : aptInstall(["chromium", "fonts-dejavu-core"]);
  if (findChromium()) return true;
  const outcome = process.env.CI ? "cannot run, which in CI is a failure" : "are skipped";
  console.error(
    `There is no Chromium (${why}), so the browser tests in test/report/ ${outcome}. ` +
      "Install it with `sudo apt-get install chromium`, or give its path in ATOLL_CHROMIUM.",
  );
  return false;
}
