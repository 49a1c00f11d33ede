import * as z from "zod/mini";
import { type Checkpoint, checkpoint } from "../../actors/checkpoint/checkpoint.js";
import { anyNumber, outline } from "../../actors/messages/values.js";
import { InputError, RunError, show } from "../../src/errors.js";
import type { Outline } from "../../src/problem/plan.js";
import type { Result } from "../../src/result/result.js";
import { closestName } from "../../src/validation/spelling.js";
import { pack, unpack } from "../packing.js";
import { upgradeCheckpoint, upgradeRecord } from "./format-1.js";
import { type RunRecord, runRecord, uniqueId } from "./record.js";
import { seal, unseal } from "./seal.js";
import type { Store } from "./store.js";

export interface VersionedRecord {
  record: RunRecord;
  revision: number;
}

const resultShape = z.object({
  format: z.literal(1),
  best: z.object({ fitness: anyNumber }),
  trace: z.custom(Array.isArray),
});
const result = z.custom<Result>((value) => resultShape.safeParse(value).success);

function open<T>(
  bytes: Uint8Array | undefined,
  schema: z.ZodMiniType<T>,
  upgrade = (old: unknown) => old,
): T | undefined {
  const unsealed = unseal(bytes);
  if (!unsealed) return undefined;
  const value = unpack(unsealed.content);
  return schema.safeParse(unsealed.format === 1 ? upgrade(value) : value).data;
}

const damaged = (run: string, part: string): RunError =>
  new RunError(`the stored ${part} of run ${run} is missing or damaged`);

/** The stored runs. All that goes in gets a format and a checksum, and all that comes out is checked. */
export class RunRepository {
  constructor(readonly store: Store) {}

  async read(run: string): Promise<VersionedRecord | undefined> {
    const stored = await this.store.read(run);
    if (!stored) return undefined;
    for (const bytes of stored.versions) {
      const record = open(bytes, runRecord, upgradeRecord);
      // The name of its place wins, so that a run's folder can be renamed.
      if (record) return { record: { ...record, name: run }, revision: stored.revision };
    }
    throw damaged(run, "record");
  }

  /** As `read`, for a name that the user gave. */
  async find(run: string): Promise<VersionedRecord> {
    const versioned = await this.read(run);
    if (versioned) return versioned;
    const meant = closestName(run, await this.store.runs());
    const advice = meant ? `did you mean ${show(meant)}?` : "`atoll runs` lists those that there are";
    throw new InputError(`there is no run ${show(run)} ${this.store.place}; ${advice}`);
  }

  /** Undefined if the record has changed since that revision. */
  async write(changed: RunRecord, revision: number): Promise<VersionedRecord | undefined> {
    const record = { ...changed, updatedAt: Date.now() };
    const next = await this.store.write(record.name, seal(pack(record)), revision);
    return next === undefined ? undefined : { record, revision: next };
  }

  /** Changes a record that others may be changing too. */
  async change(run: string, edit: (record: RunRecord) => RunRecord | Promise<RunRecord>): Promise<RunRecord> {
    for (;;) {
      const { record, revision } = await this.find(run);
      const edited = await edit(record);
      const versioned = edited === record ? { record } : await this.write(edited, revision);
      if (versioned) return versioned.record;
    }
  }

  /** Stores a blob under a new key. It counts once a record names that key. */
  async putBytes(run: string, kind: string, content: Uint8Array): Promise<string> {
    const key = `${kind}-${uniqueId()}`;
    await this.store.put(run, key, seal(content));
    return key;
  }

  put(run: string, kind: string, value: Outline | Checkpoint | Result): Promise<string> {
    return this.putBytes(run, kind, pack(value));
  }

  async bundle({ name, bundle }: RunRecord): Promise<Uint8Array> {
    return unseal(await this.store.get(name, bundle))?.content ?? Promise.reject(damaged(name, "problem"));
  }

  /** With the run's latest limits. */
  async outline(record: RunRecord): Promise<Outline> {
    const first = open(await this.store.get(record.name, record.outline), outline);
    if (!first) throw damaged(record.name, "settings");
    return { ...first, settings: { ...first.settings, ...record.limits } };
  }

  async result({ name, result: key }: RunRecord): Promise<Result> {
    const found = key === null ? undefined : open(await this.store.get(name, key), result);
    if (found) return found;
    throw new RunError(`${damaged(name, "result").message}: \`atoll resume ${name}\` makes it again`);
  }

  /** The first of these checkpoints that is whole. A run comes to the same result from any, and from none. */
  async checkpoint(run: string, keys: string[], onDamage: (text: string) => void): Promise<Checkpoint | undefined> {
    for (const [i, key] of keys.entries()) {
      const found = open(await this.store.get(run, key), checkpoint, upgradeCheckpoint);
      if (found) return found;
      onDamage(
        `A checkpoint is damaged. The run goes on from ${i + 1 < keys.length ? "the one before" : "its start"}.`,
      );
    }
    return undefined;
  }

  /** Drops those of `keys` that the record does not name. List them before writing it, or a successor's may go. */
  async sweep(record: RunRecord, keys: string[]): Promise<void> {
    const kept = [record.outline, record.bundle, record.unspent, record.result, ...record.checkpoints];
    for (const key of keys) if (!kept.includes(key) && !key.endsWith(".log")) await this.store.drop(record.name, key);
  }
}
