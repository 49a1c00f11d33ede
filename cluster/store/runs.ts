import { setImmediate as nextTurn } from "node:timers/promises";
import type { Checkpoint } from "../../actors/checkpoint/checkpoint.js";
import { PROTOCOL } from "../../actors/messages/message.js";
import { InputError, RunError, show } from "../../src/errors.js";
import type { Outline } from "../../src/problem/plan.js";
import type { Result } from "../../src/result/result.js";
import { closestName } from "../../src/validation/spelling.js";
import { joinJob } from "./bundle.js";
import { encodeInSlices } from "./checkpoint-slices.js";
import { CHECKPOINT, decode, encode, KEPT_FILES, OUTLINE, type Part, RECORD, RESULT } from "./formats.js";
import { type KeptFiles, keptEntries, outdated, type Settled } from "./kept.js";
import { type RunRecord, uniqueId } from "./record.js";
import { seal, type Unsealed, unseal } from "./seal.js";
import type { Store } from "./store.js";

export interface VersionedRecord {
  record: RunRecord;
  revision: number;
}

interface Blobs {
  outline: Outline;
  checkpoint: Checkpoint;
  result: Result;
}

const BLOBS: { [Kind in keyof Blobs]: Part<Blobs[Kind]> } = {
  outline: OUTLINE,
  checkpoint: CHECKPOINT,
  result: RESULT,
};

/** Gives undefined only for bytes that are missing or fail their checksum. */
function open<T>(part: Part<T>, run: string, bytes: Uint8Array | undefined): T | undefined {
  const unsealed = unseal(bytes);
  return unsealed && decode(part, unsealed, run);
}

const damaged = (run: string, part: string): RunError =>
  new RunError(`the stored ${part} of run ${run} is missing or damaged`);

/** The repository holds the stored runs. All that goes in gets a format and a checksum, and all that comes out is checked. */
export class RunRepository {
  constructor(readonly store: Store) {}

  async read(run: string): Promise<VersionedRecord | undefined> {
    const stored = await this.store.read(run);
    if (!stored) return undefined;
    for (const bytes of stored.versions) {
      const record = open(RECORD, run, bytes);
      // The name that the run is stored under wins over the one in its record, so that a run's folder can be renamed.
      if (record) return { record: { ...record, name: run }, revision: stored.revision };
    }
    throw damaged(run, "record");
  }

  /** Reads a run that the user named, and suggests another name if there is no such run. */
  async find(run: string): Promise<VersionedRecord> {
    const versioned = await this.read(run);
    if (versioned) return versioned;
    const meant = closestName(run, await this.store.runs());
    const advice = meant ? `did you mean ${show(meant)}?` : "`atoll runs` lists those that there are";
    throw new InputError(`there is no run ${show(run)} ${this.store.place}; ${advice}`);
  }

  /** Gives undefined if the record has changed since that revision. */
  async write(changed: RunRecord, revision: number): Promise<VersionedRecord | undefined> {
    const record = { ...changed, updatedAt: Date.now() };
    const next = await this.store.write(record.name, seal(encode(RECORD, record)), revision);
    return next === undefined ? undefined : { record, revision: next };
  }

  /** Changes a record that others may be changing too. */
  async change(run: string, edit: (record: RunRecord) => RunRecord | Promise<RunRecord>): Promise<RunRecord> {
    for (;;) {
      const { record, revision } = await this.find(run);
      const edited = await edit(record);
      if (edited === record) return record;
      // Nodes take up only runs of their own protocol, so a run that an older release paused gets this one.
      const restarted = edited.state === "running" && record.state !== "running";
      const versioned = await this.write(restarted ? { ...edited, protocol: PROTOCOL } : edited, revision);
      if (versioned) return versioned.record;
    }
  }

  /** Stores a blob under a new key. It counts once a record names that key. */
  async putBytes(run: string, kind: string, content: Uint8Array): Promise<string> {
    const key = `${kind}-${uniqueId()}`;
    await this.store.put(run, key, seal(content));
    return key;
  }

  put<Kind extends keyof Blobs>(run: string, kind: Kind, value: Blobs[Kind]): Promise<string> {
    return this.putBytes(run, kind, encode(BLOBS[kind], value));
  }

  async putCheckpoint(run: string, checkpoint: Checkpoint): Promise<string> {
    const slices = encodeInSlices(checkpoint);
    let slice = slices.next();
    for (; !slice.done; slice = slices.next()) await nextTurn();
    return await this.putBytes(run, "checkpoint", slice.value);
  }

  async storedBundle({ name, bundle }: RunRecord): Promise<Unsealed> {
    return unseal(await this.store.get(name, bundle)) ?? Promise.reject(damaged(name, "problem"));
  }

  /** Gives the bytes from which a worker builds the problem: the stored bundle, and the outline that it began with. */
  async bundle(record: RunRecord): Promise<Uint8Array> {
    return joinJob(...(await Promise.all([this.firstOutline(record), this.storedBundle(record)])));
  }

  /** Gives the outline with the run's latest limits. */
  async outline(record: RunRecord): Promise<Outline> {
    const first = await this.firstOutline(record);
    return { ...first, settings: { ...first.settings, ...record.limits } };
  }

  private async firstOutline({ name, outline }: RunRecord): Promise<Outline> {
    return open(OUTLINE, name, await this.store.get(name, outline)) ?? Promise.reject(damaged(name, "outline"));
  }

  async result({ name, result: key }: RunRecord): Promise<Result> {
    const found = key === null ? undefined : open(RESULT, name, await this.store.get(name, key));
    if (found) return found;
    throw new RunError(`${damaged(name, "result").message}: \`atoll resume ${name}\` makes it again`);
  }

  /** Gives the first of these checkpoints that is whole. A run comes to the same result from any, and from none. */
  async checkpoint(run: string, keys: string[], onDamage: (text: string) => void): Promise<Checkpoint | undefined> {
    for (const [i, key] of keys.entries()) {
      const found = open(CHECKPOINT, run, await this.store.get(run, key));
      if (found) return found;
      onDamage(
        `A checkpoint is damaged. The run goes on from ${i + 1 < keys.length ? "the one before" : "its start"}.`,
      );
    }
    return undefined;
  }

  async keptFiles(run: string, key: string): Promise<KeptFiles | undefined> {
    return open(KEPT_FILES, run, await this.store.get(run, key));
  }

  /**
   * Drops those of `keys` that the record does not name, and that hold no files which may still be asked for. List them
   * before writing the record, or a successor's may go.
   */
  async sweep(record: RunRecord, keys: string[], settled?: Settled): Promise<void> {
    const files = keptEntries(keys);
    const kept = new Set([record.outline, record.bundle, record.unspent, record.result, ...record.checkpoints]);
    for (const { key } of files) kept.add(key);
    for (const { key } of settled ? outdated(files, settled) : []) kept.delete(key);
    for (const key of keys) if (!kept.has(key) && !key.endsWith(".log")) await this.store.drop(record.name, key);
  }
}
