// The stored schemas of every format are joined here to the types that the running code uses.
import * as z from "zod/mini";
import type { Checkpoint } from "../../actors/checkpoint/checkpoint.js";
import type { CallEntry, JournalEntry, ScoresEntry } from "../../actors/journal-entry.js";
import type { DesiredState, Mode, Status } from "../../actors/messages/runs.js";
import { messageOf, RunError } from "../../src/errors.js";
import type { Outline } from "../../src/problem/plan.js";
import type { Result } from "../../src/result/result.js";
import { withAddedSettings } from "../../src/settings/stored.js";
import { pack, unpack } from "../packing.js";
import * as v1 from "./format-1.js";
import * as v2 from "./format-2.js";
import { checkpointFrom1, recordFrom1 } from "./migrations.js";
import { STORE_FORMAT, type Unsealed } from "./seal.js";

/** A part is one kind of stored value. */
export interface Part<T> {
  /** Messages call the part by this name. */
  name: string;
  /** The part is written by this schema. */
  current: z.ZodMiniType;
  /** For each format's number, a schema checks the value and migrates it to today's type. */
  readers: Record<number, z.ZodMiniType<T>>;
}

function migrated<Old, New>(schema: z.ZodMiniType<Old>, migrate: (old: Old) => New): z.ZodMiniType<New> {
  return z.pipe(schema, z.transform(migrate));
}

const withTodaysSettings = <T>(schema: z.ZodMiniType<{ settings: object }>): z.ZodMiniType<T> =>
  migrated(schema, (value) => ({ ...value, settings: withAddedSettings(value.settings) }) as T);

export const RECORD: Part<z.infer<typeof v2.record>> = {
  name: "record",
  current: v2.record,
  readers: { 1: migrated(v1.record, recordFrom1), 2: v2.record },
};

export const CHECKPOINT: Part<Checkpoint> = {
  name: "checkpoint",
  current: v2.checkpoint,
  readers: { 1: migrated(v1.checkpoint, checkpointFrom1), 2: v2.checkpoint },
};

export const OUTLINE: Part<Outline> = {
  name: "outline",
  current: v2.outline,
  readers: { 1: withTodaysSettings(v1.outline), 2: withTodaysSettings(v2.outline) },
};

export const BUNDLE: Part<z.infer<typeof v2.bundle>> = {
  name: "problem",
  current: v2.bundle,
  readers: { 1: v1.bundle, 2: v2.bundle },
};

export const RESULT: Part<Result> = {
  name: "result",
  current: v2.result,
  readers: { 1: withTodaysSettings(v1.result), 2: withTodaysSettings(v2.result) },
};

export const JOURNAL_ENTRY: Part<JournalEntry> = {
  name: "journal",
  current: v2.journalEntry,
  readers: { 2: v2.journalEntry },
};

export const KEPT_FILES: Part<z.infer<typeof v2.keptFiles>> = {
  name: "files",
  current: v2.keptFiles,
  readers: { 2: v2.keptFiles },
};

/** This type makes every optional key required, so that a comparison notices one that is missing. */
type Full<T> = T extends Float64Array ? T : T extends object ? { [Key in keyof T]-?: Full<T[Key]> } : T;
type Fits<Live extends Stored, Stored> = Live;
type StoredRecord = z.infer<typeof v2.record>;
type LiveRecord = { status: Status | null; mode: Mode; desiredState: DesiredState };

/**
 * A schema drops the keys that it does not name. So these lines fail to compile when a message or the outline gains a
 * field that the current format lacks. To mend that, add the field in format-2.ts.
 */
export type NothingIsDropped = [
  Fits<Full<z.infer<typeof v2.checkpoint>>, Full<Checkpoint>>,
  Fits<Full<Pick<StoredRecord, keyof LiveRecord>>, Full<LiveRecord>>,
  Fits<keyof Outline, keyof z.infer<typeof v2.outline>>,
  Fits<keyof ScoresEntry, keyof Exclude<z.infer<typeof v2.journalEntry>, { kind: "call" }>>,
  Fits<keyof CallEntry, keyof Extract<z.infer<typeof v2.journalEntry>, { kind: "call" }>>,
];

/** The checksum of a stored value is good, but the value is not what its format says. No run starts over for that. */
export class FormatMismatch extends RunError {}

function firstIssue({ issues: [{ code, path }] }: z.core.$ZodError): string {
  return `${code.replaceAll("_", " ")} at ${path.join(".") || "the top"}`;
}

/** Checks a value by the schema of the format that it was stored in, and migrates it. */
export function decode<T>(part: Part<T>, { format, content }: Unsealed, run?: string): T {
  let reason: string;
  try {
    const parsed = part.readers[format]?.safeParse(unpack(content));
    if (parsed?.success) return parsed.data;
    reason = parsed ? firstIssue(parsed.error) : "there is no such format";
  } catch (error) {
    reason = messageOf(error).slice(0, 200);
  }
  throw new FormatMismatch(
    `the stored ${part.name}${run ? ` of run ${run}` : ""} is intact, but does not fit format ${format} (${reason}): ` +
      "open the run with the atoll that stored it",
  );
}

/** Packs a value in the current format. A value that could not be read back is refused. */
export function encode<T>(part: Part<T>, value: T): Uint8Array<ArrayBuffer> {
  return pack(checked(part, value));
}

/** Gives what the current format keeps of a value, or throws if it does not fit. */
export function checked<T>(part: Part<T>, value: T): unknown {
  const parsed = part.current.safeParse(value);
  if (parsed.success) return parsed.data;
  throw new FormatMismatch(`the ${part.name} does not fit format ${STORE_FORMAT} (${firstIssue(parsed.error)})`);
}
