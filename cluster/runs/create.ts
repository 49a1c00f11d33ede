import { parse } from "node:path";
import { PROTOCOL } from "../../actors/messages/message.js";
import { InputError, show } from "../../src/errors.js";
import type { Placement } from "../options.js";
import type { Survey } from "../problem/survey.js";
import { pack } from "../wire.js";
import type { Archive } from "./archive.js";
import { type Given, type RunRecord, uniqueId } from "./record.js";

/** The record is rewritten each second. */
const MOST_GIVEN_BYTES = 32_768;

export function nameAfter(file: string): string {
  const stem = parse(file)
    .name.replace(/[^\w-]+/g, "-")
    .replace(/^[_-]+/, "")
    .slice(0, 40);
  return `${stem || "run"}-${uniqueId().slice(0, 6)}`;
}

function taken(name: string): InputError {
  return new InputError(
    `the run's name is ${show(name)}, but that is in use: choose another, \`atoll resume ${name}\` or \`atoll remove ${name}\``,
  );
}

export async function refuseNameInUse(archive: Archive, name: string): Promise<void> {
  if (await archive.store.read(name)) throw taken(name);
}

/** Stores a new run. From then on any node may take it up. */
export async function createRun(
  archive: Archive,
  name: string,
  file: string,
  survey: Survey,
  placement: Placement,
  given?: Given,
): Promise<RunRecord> {
  const [outline, shipment] = await Promise.all([
    archive.put(name, "outline", survey.outline),
    archive.putBytes(name, "problem", survey.shipment),
  ]);
  const record: RunRecord = {
    name,
    file,
    ...(given && pack(given).length <= MOST_GIVEN_BYTES && { given }),
    createdAt: Date.now(),
    updatedAt: 0,
    launch: uniqueId(),
    protocol: PROTOCOL,
    state: "running",
    wish: "run",
    reason: null,
    mode: placement.mode ?? "auto",
    workers: placement.workers ?? null,
    limits: {},
    supervisor: null,
    reign: 0,
    status: null,
    outline,
    shipment,
    checkpoints: [],
    unspent: null,
    result: null,
  };
  const filed = await archive.write(record, 0);
  if (filed) return filed.record;
  await Promise.all([outline, shipment].map((key) => archive.store.drop(name, key)));
  throw taken(name);
}
