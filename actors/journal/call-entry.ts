import type { Call } from "../../src/evaluation/call.js";
import type { CallEntry, Origin } from "../journal-entry.js";

/** Only these calls steer the search. The others are made once, for the result. */
export function steersSearch({ name }: Call): boolean {
  return name === "improve" || name === "gradient";
}

/** A call that failed gets no entry, since it ends the run, and should be tried again when the run is resumed. */
export function callEntry(call: Call, term: number, origin: Origin): CallEntry | undefined {
  const { name, island, evaluation, outcome } = call;
  if (!steersSearch(call) || !outcome.numbers) return undefined;
  return {
    kind: "call",
    term,
    island,
    name,
    ids: [evaluation],
    genes: Float64Array.from(call.genes),
    outcome,
    ...origin,
  };
}
