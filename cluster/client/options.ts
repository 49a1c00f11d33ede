import { fileURLToPath } from "node:url";
import { HISTORY_MODES, type HistoryMode } from "../../actors/journal-entry.js";
import { MAX_WORKERS, MODES, type Mode } from "../../actors/messages/runs.js";
import { NAME } from "../../actors/messages/values.js";
import { badValue, InputError, oneOf } from "../../src/errors.js";
import type { Genes } from "../../src/genome/genome.js";
import type { Outline } from "../../src/problem/plan.js";
import { DECLARATIONS, OTHER_NAMES, type Settings } from "../../src/settings/declarations.js";
import { checkSettings } from "../../src/settings/resolve.js";
import { checkCallback, checkSignal, isRecord, refuseUnknownFields, wholeNumber } from "../../src/validation/checks.js";
import { MAX_CONCURRENCY } from "../../src/validation/limits.js";
import type { WarmStartRow } from "../../src/warm-start/row.js";
import { checkGpus, checkLabels } from "../labels.js";
import { refuseUncarried } from "../problem/portable.js";
import { LIMIT_NAMES, type Limits, type RunRecord } from "../store/record.js";
import type { ServerOptions } from "../transport/connect.js";
import type { Watcher } from "./follow.js";

/** A problem function reads these options. */
export interface InputOptions {
  /** Each data name has a path, relative to the working folder. */
  data?: Readonly<Record<string, string>>;
  params?: Readonly<Record<string, unknown>>;
}

/** A placement says where and how a run is carried out. None of it changes the result. */
export interface Placement extends Partial<ServerOptions> {
  /** The run has this many worker threads, or one a core. With a server, it uses at most this many. */
  workers?: number;
  mode?: Mode;
  /** The run waits for this many nodes before it starts. */
  minNodes?: number;
  /** The run uses only the nodes that have this label, or all of these. */
  require?: string | readonly string[];
  /** With no server, each slot gets one of these devices as CUDA_VISIBLE_DEVICES, and there is a worker for each. */
  gpus?: string | readonly (number | string)[];
  /** The run keeps "all" its evaluations, or none. With "auto", the default, it leaves out only very quick ones. */
  history?: HistoryMode;
}

export interface RunEvents extends Watcher {
  /** This callback is called once the problem has passed its checks, with its settings filled in. */
  onStart?(run: Outline & { name: string }): void;
  /** This callback is called while fewer than `minNodes` nodes are there. */
  onWait?(nodes: number): void;
}

export interface RunOptions extends Omit<Settings, "parallel">, InputOptions, Placement, RunEvents {
  /** "auto" picks the number from the workers at the start. The result's settings hold it, as they hold a drawn seed. */
  parallel?: Settings["parallel"] | "auto";
  /** Each worker keeps this many async evaluations in flight. The default is 1. */
  concurrency?: number;
  /** The run is kept under this name. */
  name?: string;
  /** The run starts from these scored rows. A string is the path of a table or the name of a run, and stands for its rows. */
  warmStart?: string | readonly (string | WarmStartRow<Genes>)[];
}

export interface ResumeOptions extends Limits, Placement, RunEvents {}

export const SERVER_FIELDS = ["server", "token", "creds", "tlsCa", "tlsCert", "tlsKey"] as const;
const CALLBACKS = ["onStart", "onWait", "onProgress", "onNotice", "onEvaluation"] as const;
const SHARED = ["workers", "mode", "minNodes", "require", "gpus", "history", "signal", ...SERVER_FIELDS, ...CALLBACKS];

/** Checks the options, and gives the settings among them. */
export function checkRunOptions(options: RunOptions): Settings {
  const settings = checkOptions(options, Object.keys(DECLARATIONS), [
    "data",
    "params",
    "concurrency",
    "name",
    "warmStart",
  ]);
  checkInputOptions(options);
  refuseUncarried("params", options.params);
  if (options.concurrency !== undefined) wholeNumber("concurrency", options.concurrency, 1, MAX_CONCURRENCY);
  if (options.name !== undefined) checkRunName(options.name);
  const { warmStart = [] } = options;
  if ((typeof warmStart !== "string" && !Array.isArray(warmStart)) || [warmStart].flat().includes(""))
    throw badValue("warmStart", warmStart, "a run's name, a table's path, or a list of such or of rows");
  for (const [name, value] of Object.entries(settings)) {
    if (typeof value !== "function") continue;
    throw new InputError(`settings.${name} is a function, which cannot be sent to workers: put it in the problem file`);
  }
  return settings;
}

export function checkResumeOptions(options: ResumeOptions): Limits {
  return checkOptions(options, LIMIT_NAMES, []);
}

function checkOptions(options: Placement & RunEvents, settingNames: string[], others: string[]): Settings {
  if (!isRecord(options as unknown)) throw badValue("options", options, "an object");
  refuseUnknownFields("settings", { ...options }, [...settingNames, ...others, ...SHARED], OTHER_NAMES);
  checkPlacement(options);
  checkSignal(options.signal);
  if (options.onEvaluation && options.history === "off")
    throw new InputError('onEvaluation reads the run\'s history, so history cannot be "off"');
  for (const name of CALLBACKS) checkCallback(name, options[name]);
  return checkSettings(Object.fromEntries(Object.entries(options).filter(([name]) => settingNames.includes(name))));
}

/** Picks out the options that say how to reach the server. */
export function serverOptionsOf(options: Partial<ServerOptions>): Partial<ServerOptions> {
  return Object.fromEntries(SERVER_FIELDS.map((field) => [field, options[field]]));
}

export function checkServerOptions(options: Partial<ServerOptions>): void {
  for (const field of SERVER_FIELDS) {
    if (options[field] !== undefined && typeof options[field] !== "string")
      throw new InputError(`${field} must be a string`);
  }
}

function checkPlacement(placement: Placement): void {
  const { workers, mode, minNodes, history, server } = placement;
  checkServerOptions(placement);
  if (workers !== undefined) wholeNumber("workers", workers, 1, server ? 1_000_000 : MAX_WORKERS);
  if (mode !== undefined && !MODES.includes(mode)) throw badValue("mode", mode, oneOf(MODES));
  if (history !== undefined && !HISTORY_MODES.includes(history))
    throw badValue("history", history, oneOf(HISTORY_MODES));
  if (minNodes !== undefined) wholeNumber("minNodes", minNodes, 1, 100_000);
  const { require, gpus } = resourcesOf(placement);
  if (require && !server) throw new InputError("require chooses among a cluster's nodes, so it needs a server");
  if (gpus && server)
    throw new InputError("gpus is for a run with no server: on a cluster, give --gpus to each `atoll node`");
  if (!server && (minNodes ?? 1) > 1) throw badValue("minNodes", minNodes, "1 when no server is given");
}

/** Gives the labels and the GPUs that the placement names, as a record stores them. */
export function resourcesOf({ require, gpus }: Placement): Pick<RunRecord, "require" | "gpus"> {
  const labels = checkLabels("require", require ?? []);
  return {
    ...(labels.length > 0 && { require: labels }),
    ...(gpus !== undefined && { gpus: checkGpus("gpus", gpus) }),
  };
}

/** `onEvaluation` is given every evaluation, so it needs them all kept. */
export function historyMode({ history, onEvaluation }: Placement & Watcher, before: HistoryMode = "auto"): HistoryMode {
  return history ?? (onEvaluation ? "all" : before);
}

/** Gives the path of a problem file. */
export function checkProblemFile(file: unknown): string {
  if (file instanceof URL) return fileURLToPath(file);
  if (typeof file === "string") return file;
  if (!isRecord(file) && typeof file !== "function") throw badValue("the problem file", file, "a path");
  throw new InputError(
    "the problem must be given as a file, since each worker loads it for itself: make it the default export of one, " +
      'and call run("problem.ts", options). To search in this thread, call optimize(problem, options) from "atoll-ga"',
  );
}

export function checkRunName(name: unknown): string {
  if (typeof name === "string" && NAME.test(name)) return name;
  throw badValue("the run's name", name, "up to 64 letters, digits, _ and -, beginning with a letter or a digit");
}

export function checkInputOptions({ data = {}, params = {} }: InputOptions): void {
  if (!isRecord(data) || !Object.values(data).every((path) => typeof path === "string" && path !== "")) {
    throw badValue("data", data, 'paths by name, such as { counts: "coal.csv" }');
  }
  if (!isRecord(params)) throw badValue("params", params, "values by name, such as { cap: 8 }");
}
