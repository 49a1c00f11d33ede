import type { ScoresEntry } from "../../actors/journal-entry.js";
import type { Evaluation } from "../../src/evaluation/evaluation.js";
import type { Outline } from "../../src/problem/plan.js";
import { type HistoryRow, historyRow } from "../../src/result/history.js";
import { unpackEntries } from "../store/journal.js";
import type { Store } from "../store/store.js";

/** Reads the journal's entries of scores, some at a time, each time with the position after them. */
export async function* scoresIn(
  store: Store,
  run: string,
  from: number,
): AsyncGenerator<{ entries: ScoresEntry[]; after: number }> {
  for await (const { bytes, after } of store.readJournal(run, from)) {
    yield { entries: unpackEntries(bytes).filter((entry) => entry.kind !== "call"), after };
  }
}

/** An evaluation waits in this form until the rows before it have been given. */
export interface Waiting {
  entry: ScoresEntry;
  index: number;
  detail: Evaluation | undefined;
}

/** Gives those of the entry's evaluations whose ids are wanted. */
export function* waitingIn(entry: ScoresEntry, wanted: (id: number) => boolean): Generator<[number, Waiting]> {
  const details = entry.details.length > 0 ? new Map(entry.details.map((detail) => [detail.id, detail])) : undefined;
  for (const [index, id] of entry.ids.entries()) if (wanted(id)) yield [id, { entry, index, detail: details?.get(id) }];
}

export function rowOf(outline: Outline, { entry, index, detail }: Waiting, generation = entry.generation): HistoryRow {
  const { island, ids, genes, merits, node, worker, ms, endedAt } = entry;
  const { length } = outline.genome;
  const origin = { island, generation, node, worker, seconds: ms / 1000 / ids.length, endedAt };
  const evaluation = detail ?? { id: ids[index], merit: merits[index] };
  return historyRow(outline, evaluation, genes.subarray(index * length, (index + 1) * length), origin);
}
