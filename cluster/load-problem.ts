import { fileURLToPath } from "node:url";
import { useUsualPowers } from "../src/native-power.js";
import type { Problem } from "../src/problem.js";
import { checkInputOptions, type InputOptions } from "./options.js";
import { bundleProblem } from "./problem/bundle.js";

/** Loads a problem file in this thread, for `optimize` or `createSearch`, which check it. */
export async function loadProblem(problemFile: string | URL, options: InputOptions = {}): Promise<Problem> {
  checkInputOptions(options);
  useUsualPowers();
  const { data = {}, params = {} } = options;
  const file = problemFile instanceof URL ? fileURLToPath(problemFile) : problemFile;
  const { buildAtOrigin } = await import("./problem/survey.js");
  const { adaptProgram } = await import("./program/adapt.js");
  const { problem, programFiles } = await buildAtOrigin({ file, code: await bundleProblem(file), data, params });
  return adaptProgram(problem, programFiles) as Problem;
}
