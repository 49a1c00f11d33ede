import { parse } from "node:path";
import { PROTOCOL } from "../../actors/messages/message.js";
import { InputError, show } from "../../src/errors.js";
import { pack } from "../packing.js";
import type { PreparedProblem } from "../problem/prepare.js";
import { keptEntries } from "../store/kept.js";
import { type Given, type RunRecord, uniqueId } from "../store/record.js";
import type { RunRepository } from "../store/runs.js";
import type { Watcher } from "./follow.js";
import { historyMode, type Placement, resourcesOf } from "./options.js";

/** The record is rewritten each second, so it must stay small. */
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

export async function refuseNameInUse(repository: RunRepository, name: string): Promise<void> {
  if (await repository.store.read(name)) throw taken(name);
}

/** Stores a new run. From then on any node may take it up. */
export async function createRun(
  repository: RunRepository,
  name: string,
  file: string,
  prepared: PreparedProblem,
  placement: Placement & Watcher,
  given?: Given,
): Promise<RunRecord> {
  await refuseNameInUse(repository, name);
  // A node may have stored entries or files for an earlier run of this name after that was removed.
  await repository.store.dropJournal(name);
  for (const { key } of keptEntries(await repository.store.keys(name))) await repository.store.drop(name, key);
  const [outline, bundle] = await Promise.all([
    repository.put(name, "outline", prepared.outline),
    repository.putBytes(name, "problem", prepared.bundle),
  ]);
  const record: RunRecord = {
    name,
    file,
    ...(given && pack(given).length <= MOST_GIVEN_BYTES && { given }),
    createdAt: Date.now(),
    updatedAt: 0,
    attempt: uniqueId(),
    protocol: PROTOCOL,
    state: "running",
    desiredState: "run",
    reason: null,
    mode: placement.mode ?? "auto",
    workers: placement.workers ?? null,
    history: historyMode(placement),
    ...resourcesOf(placement),
    limits: {},
    generationsStated: prepared.generationsStated,
    supervisor: null,
    fencingToken: 0,
    status: null,
    outline,
    bundle,
    checkpoints: [],
    unspent: null,
    result: null,
  };
  const versioned = await repository.write(record, 0);
  if (versioned) return versioned.record;
  await Promise.all([outline, bundle].map((key) => repository.store.drop(name, key)));
  throw taken(name);
}
