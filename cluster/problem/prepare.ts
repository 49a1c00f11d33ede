import { dirname, resolve } from "node:path";
import { InputError, show } from "../../src/errors.js";
import { type Outline, outlineOf, type Plan, planRun } from "../../src/problem/plan.js";
import type { Settings } from "../../src/settings/declarations.js";
import { readDataFile } from "../data/file.js";
import { shortPath } from "../data/short-path.js";
import { pack } from "../packing.js";
import { adaptProgram } from "../program/adapt.js";
import type { ProgramFile } from "../program/declaration.js";
import { declarationOf } from "../program/declaration.js";
import { gatherFiles } from "../program/files.js";
import type { DataFile, ProblemBundle } from "./bundle-format.js";
import { type DataSource, ProblemInput } from "./input.js";
import { buildProblem, digestOf } from "./load.js";

/** A problem as the user gave it, on the machine that has its files. */
export interface Origin {
  file: string;
  code: string;
  /** Paths by data name, relative to the working folder. */
  data: Readonly<Record<string, string>>;
  params: Readonly<Record<string, unknown>>;
}

export interface PrepareRequest extends Origin {
  settings: Settings;
  concurrency: number;
  /** The run goes to a server, so this machine need not have the problem's program. */
  remote?: boolean;
}

/** A problem as its file gives it, and the files that must travel with it. */
interface Built {
  problem: unknown;
  files: DataFile[];
  programFiles: ProgramFile[];
}

export interface PreparedProblem {
  outline: Outline;
  /** A packed `ProblemBundle`. */
  bundle: Uint8Array<ArrayBuffer>;
}

export const MAX_BUNDLE_BYTES = 2 ** 30;

/** Builds the problem from the user's own files, and notes which it read. */
export async function buildAtOrigin({ file, code, data, params }: Origin): Promise<Built> {
  let total = 0;
  const count = (shownAs: string, bytes: number): void => {
    total += bytes;
    if (total <= MAX_BUNDLE_BYTES) return;
    throw new InputError(
      `${shownAs} takes the problem's data past ${MAX_BUNDLE_BYTES / 2 ** 20} MB, which is the most`,
    );
  };
  const onDisk: DataSource = (name, fallback) => {
    const given = Object.hasOwn(data, name) ? data[name] : undefined;
    if (given === undefined && fallback === undefined) {
      throw new InputError(`the problem needs the data ${show(name)}: give it with --data ${name}=FILE`);
    }
    const path = given === undefined ? resolve(dirname(file), fallback ?? "") : resolve(given);
    const shownAs = given ?? shortPath(path);
    const bytes = readDataFile(path, shownAs);
    count(shownAs, bytes.length);
    return { name, shownAs, bytes };
  };
  const reader = new ProblemInput(onDisk, params);
  const problem = await buildProblem(code, reader.input);
  reader.close(Object.keys(data));
  const declaration = declarationOf(problem);
  const programFiles = declaration ? gatherFiles(declaration, resolve(dirname(file)), count) : [];
  return { problem, files: [...reader.files.values()], programFiles };
}

/** Checks the problem before any work starts, and packs what must travel. */
export async function prepare(request: PrepareRequest): Promise<[PreparedProblem, Plan]> {
  const { code, params, concurrency, remote } = request;
  const { problem, files, programFiles } = await buildAtOrigin(request);
  const plan = planRun(
    adaptProgram(problem, programFiles, { timeout: request.settings.timeout, remote }),
    request.settings,
  );
  const settings = { ...request.settings, seed: plan.settings.seed };
  const bundle: ProblemBundle = { code, files, programFiles, params, settings, concurrency, digest: digestOf(plan) };
  return [{ outline: outlineOf(plan), bundle: pack(bundle) }, plan];
}
