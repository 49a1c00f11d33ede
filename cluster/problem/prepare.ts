import { createHash } from "node:crypto";
import { dirname, resolve } from "node:path";
import { InputError, show } from "../../src/errors.js";
import { type Outline, outlineOf, type Plan, planRun } from "../../src/problem/plan.js";
import type { Settings } from "../../src/settings/declarations.js";
import { parallelFor } from "../../src/settings/parallel.js";
import { checkSettings } from "../../src/settings/resolve.js";
import { withoutAddedSettings } from "../../src/settings/stored.js";
import { isRecord } from "../../src/validation/checks.js";
import { readDataFile } from "../data/file.js";
import { shortPath } from "../data/short-path.js";
import { readTableFile } from "../data/workbook.js";
import { carried } from "../packing.js";
import { adaptProgram } from "../program/adapt.js";
import type { ProgramFile } from "../program/declaration.js";
import { declarationOf } from "../program/declaration.js";
import { gatherFiles } from "../program/files.js";
import type { Observer } from "../program/pool.js";
import { BUNDLE, encode } from "../store/formats.js";
import type { WarmStartRequest } from "../warm-start/sources.js";
import type { DataFile } from "./bundle-format.js";
import { type DataSource, ProblemInput } from "./input.js";
import { buildProblem } from "./load.js";
import { refuseUncarried } from "./portable.js";

/** An origin is a problem as the user gave it, on the machine that has its files. */
export interface Origin {
  file: string;
  code: string;
  /** Each data name has a path, relative to the working folder. */
  data: Readonly<Record<string, string>>;
  params: Readonly<Record<string, unknown>>;
}

export interface PrepareRequest extends Origin {
  settings: Settings;
  concurrency: number;
  /** With this count of the evaluations that the workers can have in flight, `parallel` is picked to suit it. */
  slots?: number;
  /** The run goes to a server, so this machine need not have the problem's program. */
  remote?: boolean;
  warmStart?: WarmStartRequest;
}

/** The problem is as its file gives it, and the files must travel with it. */
interface Built {
  problem: unknown;
  files: DataFile[];
  programFiles: ProgramFile[];
}

export interface PreparedProblem {
  outline: Outline;
  /** The bundle is packed in the current format. */
  bundle: Uint8Array<ArrayBuffer>;
  /** This is true if the problem file or the caller stated `generations`. */
  generationsStated: boolean;
  /** These sentences tell the user what a warm start took. */
  notes?: string[];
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
  const onDisk: DataSource = (name, fallback, asTable) => {
    const given = Object.hasOwn(data, name) ? data[name] : undefined;
    if (given === undefined && fallback === undefined) {
      throw new InputError(`the problem needs the data ${show(name)}: give it with --data ${name}=FILE`);
    }
    const path = given === undefined ? resolve(dirname(file), fallback ?? "") : resolve(given);
    const shownAs = given ?? shortPath(path);
    const bytes = (asTable ? readTableFile : readDataFile)(path, shownAs);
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
export async function prepare(request: PrepareRequest, observe?: Observer): Promise<[PreparedProblem, Plan]> {
  const { code, params, concurrency, slots, remote } = request;
  // The problem gets a copy of the params, as on every other worker, so a change that it makes to them does not travel.
  const { problem, files, programFiles } = await buildAtOrigin({ ...request, params: carried(params) });
  const given = { ...request.settings };
  if (slots !== undefined) {
    const { islands = 1 } = { ...checkSettings(isRecord(problem) ? problem.settings : undefined), ...given };
    given.parallel = parallelFor(slots, islands);
  }
  const plan = planRun(adaptProgram(problem, programFiles, { timeout: given.timeout, remote, observe }), given);
  let notes: string[] | undefined;
  if (request.warmStart) {
    const { readWarmStart } = await import("../warm-start/sources.js");
    [plan.warmStart, notes] = await readWarmStart(plan, request.warmStart);
  }
  const settings = { ...given, seed: plan.settings.seed };
  const outline = outlineOf(plan);
  refuseUncarried("genome", outline.genome);
  const bundle = encode(BUNDLE, {
    code,
    files,
    programFiles,
    params,
    settings,
    concurrency,
    digest: digestOf(outline),
    ...(plan.warmStart && { warmStart: plan.warmStart }),
  });
  const generationsStated = [request.settings, plan.problem.settings].some((own) => own?.generations !== undefined);
  return [{ outline, bundle, generationsStated, notes }, plan];
}

/**
 * A saved speedup study knows its problem by a hash of the bundle, and this digest makes that hash cover the outline.
 * A setting that is added must not change it, or no study could be continued after an upgrade.
 */
function digestOf(outline: Outline): string {
  const text = JSON.stringify({ ...outline, settings: withoutAddedSettings(outline.settings) });
  return createHash("sha256").update(text).digest("hex");
}
