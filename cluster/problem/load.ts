import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../../src/errors.js";
import { explainThrow } from "../../src/failure.js";
import * as library from "../../src/index.js";
import type { Input } from "../../src/problem/input.js";
import type { Plan } from "../../src/problem/plan.js";
import { adaptProgram } from "../program/adapt.js";
import type { Observer } from "../program/pool.js";
import { LIBRARY_GLOBAL, MODULES_GLOBAL, type ProblemBundle } from "./bundle-format.js";
import { importModule } from "./import-module.js";
import { type DataSource, notShipped, ProblemInput } from "./input.js";
import { planAsStored } from "./stored-plan.js";

/** Runs a bundle in this thread, and gives the problem that it exports or builds. */
export async function buildProblem(code: string, input: Input): Promise<unknown> {
  try {
    const exported = unwrap((await importBundle(code)).default);
    if (exported === undefined) {
      throw new InputError("the problem file has no default export: end it with `export default { genome, fitness }`");
    }
    return await (typeof exported === "function" ? exported(input) : exported);
  } catch (cause) {
    throw cause instanceof InputError ? cause : new InputError(`the problem file ${explainThrow(cause)}`, { cause });
  }
}

/** An ES module that was compiled to CommonJS has its default export one level down. */
function unwrap(exported: unknown): unknown {
  const compiled = exported as { __esModule?: boolean; default?: unknown } | undefined;
  return compiled?.__esModule ? compiled.default : exported;
}

async function importBundle(code: string): Promise<{ default?: unknown }> {
  Object.assign(globalThis, { [LIBRARY_GLOBAL]: library });
  if (code.includes(MODULES_GLOBAL))
    Object.assign(globalThis, { [MODULES_GLOBAL]: await (await import("./own-modules.js")).ownModulesLoader() });
  process.setSourceMapsEnabled(true);
  const folder = mkdtempSync(join(tmpdir(), "atoll-"));
  try {
    const file = join(folder, "problem.mjs");
    writeFileSync(file, code);
    return await importModule(pathToFileURL(file).href);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Builds the problem from what was sent, touching none of the user's files. */
export async function planFromBundle(bundle: ProblemBundle, observe?: Observer): Promise<Plan> {
  const { code, files, programFiles, params, settings, outline, warmStart } = bundle;
  const shipped: DataSource = (name) => {
    const file = files.find((candidate) => candidate.name === name);
    if (file) return file;
    throw notShipped(name);
  };
  const problem = await buildProblem(code, new ProblemInput(shipped, params).input);
  // Programs kept their folders when format 1 was stored, and such a run goes on as it began.
  const options = { timeout: outline.settings.timeout, reuseFolder: bundle.format === 1, observe };
  return planAsStored(adaptProgram(problem, programFiles, options), settings, outline, warmStart);
}
