import { MAX_WORKERS, MODES, type Mode, type Progress } from "../actors/messages/runs.js";
import { NAME } from "../actors/messages/values.js";
import { badValue, InputError, oneOf } from "../src/errors.js";
import { checkCallback, checkSignal, isRecord, refuseUnknownFields, wholeNumber } from "../src/fields.js";
import { MAX_CONCURRENCY } from "../src/limits.js";
import type { Outline } from "../src/problem.js";
import { DECLARATIONS, OTHER_NAMES, type Settings } from "../src/settings/declarations.js";
import { checkSettings } from "../src/settings/resolve.js";
import type { ServerOptions } from "./nats/connect.js";

/** What a problem function reads. */
export interface InputOptions {
  /** Paths by data name, relative to the working folder. */
  data?: Readonly<Record<string, string>>;
  params?: Readonly<Record<string, unknown>>;
}

/** None of this changes the result. */
export interface Placement extends Partial<ServerOptions> {
  /** Worker threads: one a core unless given. With a server, the most that the run may use. */
  workers?: number;
  mode?: Mode;
  /** Wait for this many nodes before starting. */
  minNodes?: number;
  /** Async evaluations in flight on each worker; 1 unless given. */
  concurrency?: number;
  /** The run's name in subjects. One is made up unless given. */
  name?: string;
}

export interface RunOptions extends Settings, InputOptions, Placement {
  /** Ends the run with the best so far, and `stop: "stopped"`. */
  signal?: AbortSignal;
  /** Called once the problem has passed its checks, with its settings filled in. */
  onStart?(run: Outline & { name: string }): void;
  /** Called while fewer than `minNodes` nodes are there. */
  onWait?(nodes: number): void;
  /** Called about ten times a second. */
  onProgress?(progress: Progress): void;
}

const TEXTS = ["server", "token", "creds", "tlsCa"] as const;
const CALLBACKS = ["onStart", "onWait", "onProgress"] as const;
const OWN = ["data", "params", "workers", "mode", "minNodes", "concurrency", "name", "signal", ...TEXTS, ...CALLBACKS];

/** Checks the options, and gives the settings among them. */
export function checkRunOptions(options: RunOptions): Settings {
  if (!isRecord(options as unknown)) throw badValue("options", options, "an object");
  refuseUnknownFields("settings", { ...options }, [...Object.keys(DECLARATIONS), ...OWN], OTHER_NAMES);
  checkPlacement(options);
  checkInputOptions(options);
  checkSignal(options.signal);
  for (const name of CALLBACKS) checkCallback(name, options[name]);
  const settings = checkSettings(Object.fromEntries(Object.entries(options).filter(([name]) => !OWN.includes(name))));
  for (const [name, value] of Object.entries(settings)) {
    if (typeof value !== "function") continue;
    throw new InputError(`settings.${name} is a function, which cannot be sent to workers: put it in the problem file`);
  }
  return settings;
}

function checkPlacement(placement: Placement): void {
  const { workers, mode, minNodes, concurrency, name, server } = placement;
  for (const field of TEXTS) {
    if (placement[field] !== undefined && typeof placement[field] !== "string")
      throw new InputError(`${field} must be a string`);
  }
  if (workers !== undefined) wholeNumber("workers", workers, 1, server ? 1_000_000 : MAX_WORKERS);
  if (mode !== undefined && !MODES.includes(mode)) throw badValue("mode", mode, oneOf(MODES));
  if (minNodes !== undefined) wholeNumber("minNodes", minNodes, 1, 100_000);
  if (!server && (minNodes ?? 1) > 1) throw badValue("minNodes", minNodes, "1 when no server is given");
  if (concurrency !== undefined) wholeNumber("concurrency", concurrency, 1, MAX_CONCURRENCY);
  if (name !== undefined) checkRunName(name);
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
  try {
    structuredClone(params);
  } catch {
    throw badValue("params", params, "plain data, which can be sent to workers");
  }
}
