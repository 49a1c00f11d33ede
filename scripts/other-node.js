// The pinned results are checked on two Nodes: the one that runs the tests, and the one that this file finds.
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { cached, installFromConda } from "./conda.js";

/** The other Node is the newest when the tests run on Node 20, and Node 20 when they run on any other. */
const OTHER = process.version.startsWith("v20.")
  ? // Node 24 was the first to compute powers differently, so an older one would prove little.
    { name: "Node 24 or later", spec: "nodejs>=24", folder: "node-newest", fits: (major) => major >= 24 }
  : { name: "Node 20", spec: "nodejs=20", folder: "node-20", fits: (major) => major === 20 };

/** Gives the path of the Node that ATOLL_OTHER_NODE names, or else of the one in .cache/, if its version fits. */
export function findOtherNode() {
  const path = resolve(process.env.ATOLL_OTHER_NODE || cached(`${OTHER.folder}/bin/node`));
  const { stdout } = spawnSync(path, ["--version"], { encoding: "utf8" });
  return OTHER.fits(Number(/^v(\d+)\./.exec(stdout ?? "")?.[1])) ? path : undefined;
}

/** Installs the other Node if it is missing. Where that fails, this says what is skipped and returns false. */
export function ensureOtherNode() {
  if (findOtherNode()) return true;
  const why = install();
  if (findOtherNode()) return true;
  const outcome = process.env.CI ? "cannot run, which in CI is a failure" : "are skipped";
  console.error(
    `There is no ${OTHER.name} (${why}), so the tests that compare it with Node ${process.versions.node}, in ` +
      `test/pinned/two-nodes.test.ts, ${outcome}. Install micromamba, or give that Node's path in ATOLL_OTHER_NODE.`,
  );
  return false;
}

/** Tries to install conda-forge's build, and gives the reason why there may still be none. */
function install() {
  if (process.env.ATOLL_OTHER_NODE) return "ATOLL_OTHER_NODE names something else";
  return installFromConda(OTHER.folder, [OTHER.spec], "the tests of the pinned results");
}
