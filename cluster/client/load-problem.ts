import type { Problem } from "../../src/problem/problem.js";
import { useUsualPowers } from "../../src/run/native-power.js";
import { compileProblem } from "../problem/compile.js";
import { checkInputOptions, checkProblemFile, type InputOptions } from "./options.js";

/** Loads a problem file in this thread. The problem is not checked until `optimize` or `createSearch` gets it. */
export async function loadProblem(problemFile: string | URL, options: InputOptions = {}): Promise<Problem> {
  checkInputOptions(options);
  useUsualPowers();
  const { data = {}, params = {} } = options;
  const file = checkProblemFile(problemFile);
  const { buildAtOrigin } = await import("../problem/prepare.js");
  const { adaptProgram } = await import("../program/adapt.js");
  const { problem, programFiles } = await buildAtOrigin({ file, code: await compileProblem(file), data, params });
  return adaptProgram(problem, programFiles) as Problem;
}
