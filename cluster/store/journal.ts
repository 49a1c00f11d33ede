import type { EntryFilter, JournalEntry } from "../../actors/journal-entry.js";
import type { Evaluation } from "../../src/evaluation/evaluation.js";
import { pack, packToView } from "../packing.js";
import { decode, JOURNAL_ENTRY } from "./formats.js";
import { framed, unframed } from "./frames.js";

/** To look for more values than this would take as long as to decode. */
const MOST_SOUGHT = 32;

/** Each entry becomes a frame of its own, so packed entries can be joined. The bytes own their buffer. */
export function packEntries(entries: JournalEntry[]): Uint8Array<ArrayBuffer> {
  return framed(entries.map((entry) => packToView(storable(entry))));
}

/** Leaves out the entries that are damaged or cut short, and perhaps those that do not pass the `filter`. */
export function unpackEntries(bytes: Uint8Array, filter?: EntryFilter): JournalEntry[] {
  const wanted = filter && filter.values.length <= MOST_SOUGHT ? sieveOf(filter) : undefined;
  return Array.from(unframed(bytes, wanted), (frame) => decode(JOURNAL_ENTRY, frame));
}

/** A packed field is its name and then its value. To look for those bytes is far quicker than to decode an entry. */
function sieveOf({ field, values }: EntryFilter): (content: Buffer) => boolean {
  const patterns = values.map((value) => Buffer.concat([pack(field), pack(value)]));
  return (content) => patterns.some((pattern) => content.includes(pattern));
}

function storable(entry: JournalEntry): JournalEntry {
  if (entry.kind === "call" || entry.details.length === 0) return entry;
  return { ...entry, details: entry.details.map(withoutThrown) };
}

/** What a fitness threw can be any value, and means nothing outside its thread. */
function withoutThrown(evaluation: Evaluation): Evaluation {
  if (!evaluation.failure) return evaluation;
  const { thrown, ...failure } = evaluation.failure;
  return { ...evaluation, failure };
}
