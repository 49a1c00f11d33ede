// The example in examples/scikit-learn/ is tested with the Python that this file finds.
import { spawnSync } from "node:child_process";
import { delimiter } from "node:path";
import { cached, installFromConda } from "./conda.js";

/** Gives a PATH on which `python3` has scikit-learn: that of .cache/scikit-learn, or else the system's own. */
export function findScikitLearn() {
  const PATH = `${cached("scikit-learn/bin")}${delimiter}${process.env.PATH}`;
  const check = "import importlib.util, sys; sys.exit(not importlib.util.find_spec('sklearn'))";
  return spawnSync("python3", ["-c", check], { env: { ...process.env, PATH } }).status === 0 ? PATH : undefined;
}

/** Installs scikit-learn if it is missing. Where that fails, this says what is skipped and returns false. */
export function ensureScikitLearn() {
  if (findScikitLearn()) return true;
  const why = installFromConda("scikit-learn", ["python=3.12", "scikit-learn"], "the test of its example");
  if (findScikitLearn()) return true;
  const outcome = process.env.CI ? "cannot run, which in CI is a failure" : "is skipped";
  console.error(
    `There is no scikit-learn (${why}), so test/examples/scikit-learn.test.ts ${outcome}. ` +
      "Install micromamba, or scikit-learn for your python3.",
  );
  return false;
}
