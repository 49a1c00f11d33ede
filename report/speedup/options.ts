import { MAX_WORKERS } from "../../actors/messages/runs.js";
import { checkRunOptions, type InputOptions, type RunOptions } from "../../cluster/client/options.js";
import type { ServerOptions } from "../../cluster/transport/connect.js";
import { badValue, InputError, oneOf } from "../../src/errors.js";
import type { Settings } from "../../src/settings/declarations.js";
import { wholeNumber } from "../../src/validation/checks.js";
import { STUDY_MODES, type StudyMode } from "./format.js";

const MOST_REPEATS = 1000;
const LONGEST_PAUSE = 3600;

export type StudySettings = Omit<Settings, "parallel"> & Pick<RunOptions, "parallel">;

export interface Access extends Partial<ServerOptions> {
  minNodes?: number;
  signal?: AbortSignal;
  onWait?(nodes: number): void;
}

export interface StudyOptions extends InputOptions, Access {
  /** Without a problem file, the study is the paper's. */
  file?: string;
  /** This asks for the paper's whole design in place of the short one. */
  paper?: boolean;
  modes?: StudyMode[];
  pauses?: number[];
  workers?: number[];
  repeats?: number;
  /** With `parallel` "auto", each count of workers gets its own. */
  settings?: StudySettings;
  /** This is the path of the study's files, with or without their ending. */
  out?: string;
  /** A fresh study replaces a saved one, which would otherwise be continued. */
  fresh?: boolean;
}

/** Checks what can be checked without the problem, and gives the settings. */
export function checkStudyOptions(options: StudyOptions): StudySettings {
  const { file, paper, modes, pauses, workers, repeats, data, params, server, minNodes } = options;
  for (const mode of modes ?? []) if (!STUDY_MODES.includes(mode)) throw badValue("--mode", mode, oneOf(STUDY_MODES));
  for (const pause of pauses ?? []) {
    if (typeof pause === "number" && pause > 0 && pause <= LONGEST_PAUSE) continue;
    throw badValue("--pause", pause, `a number of seconds above 0 and up to ${LONGEST_PAUSE}`);
  }
  for (const count of workers ?? []) wholeNumber("--workers", count, 1, server ? 1_000_000 : MAX_WORKERS);
  if (workers?.every((count) => count === 1))
    throw badValue("--workers", 1, "a list that goes beyond 1, such as 1,2,4");
  if (repeats !== undefined) wholeNumber("--repeats", repeats, 1, MOST_REPEATS);
  const settings = checkRunOptions({ ...sharedSettings(options.settings), data, params, server, minNodes });
  if (file !== undefined && (paper || pauses)) {
    throw new InputError(`${paper ? "--paper" : "--pause"} is for the paper's fitness: leave it out, or the file`);
  }
  if (file === undefined && (data || params)) {
    throw new InputError(`${data ? "--data" : "--param"} is for a problem file, but none is given`);
  }
  if (file === undefined && settings.islands !== undefined) {
    throw new InputError("--islands is for a problem file: the paper's study has one island a worker");
  }
  return options.settings?.parallel === "auto" ? { ...settings, parallel: "auto" } : settings;
}

/** Gives the settings that all of a study's runs have. */
export function sharedSettings(settings: StudySettings = {}): Settings {
  const { parallel, ...rest } = settings;
  return parallel === "auto" ? rest : (settings as Settings);
}
