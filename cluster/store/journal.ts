import type { JournalEntry } from "../../actors/journal-entry.js";
import type { Evaluation } from "../../src/evaluation/evaluation.js";
import { pack } from "../packing.js";
import { decode, JOURNAL_ENTRY } from "./formats.js";
import { framed, unframed } from "./frames.js";

/** Each entry becomes a frame of its own, so packed entries can be joined. The bytes own their buffer. */
export function packEntries(entries: JournalEntry[]): Uint8Array<ArrayBuffer> {
  return framed(entries.map((entry) => pack(storable(entry))));
}

/**
 * Leaves out the entries that are damaged or cut short. With `nodes` it also leaves out those that hold none of these
 * names, which takes far less time than to decode them.
 */
export function unpackEntries(bytes: Uint8Array, nodes?: readonly string[]): JournalEntry[] {
  const names = nodes?.map((node) => Buffer.from(pack(node)));
  const wanted = names && ((content: Buffer): boolean => names.some((name) => content.includes(name)));
  return Array.from(unframed(bytes, wanted), (frame) => decode(JOURNAL_ENTRY, frame));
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
