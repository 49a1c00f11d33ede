import { dirname, resolve } from "node:path";
import { InputError, show } from "../../src/errors.js";
import { type Outline, outlineOf, type Plan, planRun } from "../../src/problem.js";
import type { Settings } from "../../src/settings/declarations.js";
import { readDataFile } from "../data/file.js";
import { pack } from "../wire.js";
import { type DataSource, ProblemInput } from "./input.js";
import { buildProblem, digestOf } from "./load.js";
import type { Shipment } from "./shipment.js";
import { shortPath } from "./short-path.js";

/** A problem as the user gave it, on the machine that has its files. */
export interface Origin {
  file: string;
  code: string;
  /** Paths by data name, relative to the working folder. */
  data: Readonly<Record<string, string>>;
  params: Readonly<Record<string, unknown>>;
}

export interface Order extends Origin {
  settings: Settings;
  concurrency: number;
}

export interface Survey {
  outline: Outline;
  /** A packed `Shipment`. */
  shipment: Uint8Array<ArrayBuffer>;
}

export const MAX_SHIPMENT_BYTES = 2 ** 30;

/** Builds the problem from the user's own files, and notes which it read. */
export async function buildAtOrigin({ file, code, data, params }: Origin): Promise<[unknown, ProblemInput]> {
  let total = 0;
  const onDisk: DataSource = (name, fallback) => {
    const given = Object.hasOwn(data, name) ? data[name] : undefined;
    if (given === undefined && fallback === undefined) {
      throw new InputError(`the problem needs the data ${show(name)}: give it with --data ${name}=FILE`);
    }
    const path = given === undefined ? resolve(dirname(file), fallback ?? "") : resolve(given);
    const shownAs = given ?? shortPath(path);
    const bytes = readDataFile(path, shownAs);
    total += bytes.length;
    if (total <= MAX_SHIPMENT_BYTES) return { name, shownAs, bytes };
    throw new InputError(
      `${shownAs} takes the problem's data past ${MAX_SHIPMENT_BYTES / 2 ** 20} MB, which is the most`,
    );
  };
  const reader = new ProblemInput(onDisk, params);
  const problem = await buildProblem(code, reader.input);
  reader.close(Object.keys(data));
  return [problem, reader];
}

/** Checks the problem before any work starts, and packs what must travel. */
export async function survey(order: Order): Promise<[Survey, Plan]> {
  const { code, params, concurrency } = order;
  const [problem, reader] = await buildAtOrigin(order);
  const plan = planRun(problem, order.settings);
  const settings = { ...order.settings, seed: plan.settings.seed };
  const files = [...reader.files.values()];
  const shipment: Shipment = { code, files, params, settings, concurrency, digest: digestOf(plan) };
  return [{ outline: outlineOf(plan), shipment: pack(shipment) }, plan];
}
