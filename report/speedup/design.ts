import { createHash } from "node:crypto";
import { basename } from "node:path";
import { type RunOptions, serverOptionsOf } from "../../cluster/client/options.js";
import { preflight } from "../../cluster/client/preflight.js";
import { badValue, InputError } from "../../src/errors.js";
import { type Outline, planRun } from "../../src/problem/plan.js";
import { AUTO_VERSION } from "../../src/settings/algorithm-versions.js";
import type { Settings } from "../../src/settings/declarations.js";
import { parallelFor } from "../../src/settings/parallel.js";
import { islandSize } from "../../src/settings/resolve.js";
import { type Cell, type Design, STUDY_MODES, type StudyMode } from "./format.js";
import { checkStudyOptions, type StudyOptions, type StudySettings, sharedSettings } from "./options.js";
import { PAPER, paperSettings, SHORT } from "./paper.js";
import { describePlace, type Place } from "./place.js";

/** Fills in what the options leave open, and refuses what cannot be measured. Only a problem file has an `outline`. */
export async function designStudy(options: StudyOptions): Promise<{ design: Design; outline?: Outline }> {
  // The seed is fixed by default. A random one would give each start another design, so no study could be continued.
  const settings = { seed: 1, ...checkStudyOptions(options) };
  const own = options.file === undefined ? undefined : await inspect(options.file, settings, options);
  const place = await describePlace(options);
  const design = own ? ownDesign(own, options, settings, place) : paperDesign(options, settings, place);
  if ((own?.outline.settings ?? design.settings).algorithm === "auto") design.autoVersion = AUTO_VERSION;
  const most = Math.max(...design.workers);
  if (options.server && most > place.capacity) {
    const cure = place.capacity > 1 ? "lower --workers, or start more nodes" : "start nodes with `atoll node`";
    throw new InputError(`the study needs ${most} workers, but ${place.name} has ${place.capacity}: ${cure}`);
  }
  return { design, outline: own?.outline };
}

interface Inspection {
  name: string;
  outline: Outline;
  digest: string;
}

export async function inspect(file: string, settings: StudySettings, options: StudyOptions): Promise<Inspection> {
  const params = Object.fromEntries(Object.entries(options.params ?? {}).sort(([a], [b]) => (a < b ? -1 : 1)));
  const request = { file, data: options.data ?? {}, params, settings: sharedSettings(settings), concurrency: 1 };
  const { outline, bundle, thread } = await preflight(request, options.signal);
  thread.end();
  return { name: basename(file), outline, digest: createHash("sha256").update(bundle).digest("hex") };
}

function ownDesign(own: Inspection, options: StudyOptions, settings: StudySettings, place: Place): Design {
  const { islands } = own.outline.settings;
  checkEnding(own.outline.settings);
  if (islands === 1 && options.modes?.includes("islands")) {
    throw badValue("settings.islands", 1, "above 1 for --mode islands, where an island keeps to one worker");
  }
  const most = Math.max(2, place.capacity);
  const doublings = Array.from({ length: Math.ceil(Math.log2(most)) }, (_, i) => 2 ** i);
  return {
    problem: own.name,
    modes: inOrder(options.modes ?? (islands > 1 ? STUDY_MODES : ["master-slave"])),
    pauses: [null],
    workers: ascending([1, ...(options.workers ?? [...doublings, most])]),
    repeats: options.repeats ?? SHORT.repeats,
    settings,
    params: { ...options.params },
    place: place.name,
    digest: own.digest,
  };
}

function paperDesign(options: StudyOptions, given: StudySettings, place: Place): Design {
  const base = options.paper ? PAPER : SHORT;
  const design: Design = {
    problem: null,
    modes: inOrder(options.modes ?? STUDY_MODES),
    pauses: ascending(options.pauses ?? base.pauses),
    workers: ascending([1, ...(options.workers ?? base.workers)]),
    repeats: options.repeats ?? base.repeats,
    settings: { generations: base.generations, ...given },
    params: {},
    place: place.name,
    digest: null,
  };
  for (const mode of design.modes) {
    for (const workers of design.workers) {
      const settings = paperRunSettings(design, mode, workers);
      checkEnding(settings);
      if (islandSize(settings) * settings.islands <= settings.population) continue;
      throw new InputError(
        `--workers has ${workers}, but a population of ${settings.population} is too small for as many islands: raise --population`,
      );
    }
  }
  return design;
}

/**
 * Gives the full settings of one run of the paper's study. Conflicting settings are refused here, not hours into it.
 */
export function paperRunSettings(design: Design, mode: StudyMode, workers: number) {
  const standIn = { genome: { type: "real", length: 1, lower: 0, upper: 1 }, fitness: () => 0 };
  const base = paperSettings(mode, workers);
  return planRun(standIn, { ...base, ...design.settings, ...widthOn(design, workers, base.islands ?? 1) }).settings;
}

/** With `parallel` "auto", gives the width for these workers. One worker has none, since it would only lose by it. */
export function widthOn({ settings }: Design, workers: number, islands: number): { parallel?: number | null } {
  return settings.parallel === "auto" ? { parallel: workers === 1 ? null : parallelFor(workers, islands) } : {};
}

function checkEnding(settings: Pick<Settings, "timeLimit" | "generations" | "maxEvaluations" | "stall" | "target">) {
  const { timeLimit, generations, maxEvaluations, stall, target } = settings;
  if (timeLimit) {
    throw badValue("settings.timeLimit", timeLimit, "off (--time-limit off), or every run would take the same time");
  }
  if ([generations, maxEvaluations, stall, target].every((limit) => limit === null)) {
    throw new InputError("the runs have no limit and would never end: give --generations");
  }
}

const ascending = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
const inOrder = (modes: readonly StudyMode[]): StudyMode[] => STUDY_MODES.filter((mode) => modes.includes(mode));

/**
 * Lists a design's runs in the order of measuring. Short pauses come first, for early figures, and the counts of
 * workers take turns, so that a slow spell of the machine affects all alike.
 */
export function cellsOf({ pauses, repeats, modes, workers }: Design): Cell[] {
  return pauses.flatMap((pause) =>
    Array.from({ length: repeats }, (_, repeat) =>
      modes.flatMap((mode) => workers.map((count) => ({ mode, pause, workers: count, repeat }))),
    ).flat(),
  );
}

export function cellsLeft(design: Design, done: readonly Cell[]): Cell[] {
  const key = ({ mode, pause, workers, repeat }: Cell): string => [mode, pause, workers, repeat].join();
  const keys = new Set(done.map(key));
  return cellsOf(design).filter((cell) => !keys.has(key(cell)));
}

export function runOptionsFor(
  design: Design,
  { mode, pause, workers, repeat }: Cell,
  options: StudyOptions,
  outline: Outline | undefined,
): RunOptions {
  const { data, params, signal } = options;
  const problem = pause === null ? { data, params } : { ...paperSettings(mode, workers), params: { pause } };
  const seed = Number(design.settings.seed) + repeat;
  return {
    ...problem,
    ...design.settings,
    ...widthOn(design, workers, (outline?.settings ?? paperSettings(mode, workers)).islands ?? 1),
    seed,
    mode,
    workers,
    ...serverOptionsOf(options),
    signal,
  };
}
