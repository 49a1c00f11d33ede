import { badValue, InputError, RunError } from "../../src/errors.js";
import { orient } from "../../src/population/population.js";
import type { HistoryRow } from "../../src/result/history.js";
import { wholeNumber } from "../../src/validation/checks.js";
import { formatCount } from "../../src/validation/format-count.js";
import type { History } from "./read.js";

export interface Selection {
  /** Only the rows whose score failed are given. */
  failed?: boolean;
  /** Only this many rows with a score are given: the best first, and feasible ones before the others. */
  best?: number;
}

export function checkSelection({ failed, best }: Selection): void {
  if (failed !== undefined && typeof failed !== "boolean") throw badValue("failed", failed, "true or false");
  if (best !== undefined) wholeNumber("best", best, 1, 1_000_000);
  if (failed && best) throw new InputError("failed and best are both given, but no failed row is among the best");
}

export async function* selectedPages(history: History, { failed, best }: Selection): AsyncGenerator<HistoryRow[]> {
  if (best) yield await bestRows(history, best);
  else for await (const page of history.pages()) yield failed ? page.filter(({ failure }) => failure !== null) : page;
}

async function bestRows(history: History, count: number): Promise<HistoryRow[]> {
  const merit = ({ fitness }: HistoryRow): number => orient(history.outline.goal, fitness as number);
  // The sort is stable, so the earlier of two equal rows comes first.
  const top = (rows: HistoryRow[]): HistoryRow[] =>
    rows.sort((a, b) => +b.feasible - +a.feasible || merit(b) - merit(a) || 0).slice(0, count);
  let rows: HistoryRow[] = [];
  for await (const page of history.pages()) {
    rows.push(...page.filter(({ fitness }) => fitness !== null));
    if (rows.length >= 2 * count) rows = top(rows);
  }
  return top(rows);
}

/** Says in a sentence why the history lacks some or all of the run's evaluations, if it does. */
export function whatIsMissing({ record, result, count }: History): string | undefined {
  const kept = result?.cost.history;
  // Only a record from before there were journals lacks `generationsStated`.
  const older = record.generationsStated === undefined;
  let cause: string | undefined;
  if (record.history === "off") cause = "it ran with --history off";
  else if (older) cause = `an earlier release of atoll ${count === 0 ? "made" : "began"} it`;
  else if (kept === "whole") cause = "its journal is damaged";
  else if (result) cause = "a run keeps only the first of its quick ones, unless it has --history all from its start";
  if (!cause || (result && count >= result.evaluations)) return undefined;
  if (count === 0) return `run ${record.name} has no history, because ${cause}`;
  const all = result ? ` of its ${formatCount(result.evaluations)}` : "";
  return `run ${record.name} has kept ${formatCount(count)}${all} evaluations, because ${cause}`;
}

/** A run that has no history at all is refused, so that it does not pass for one that has scored nothing. */
export function checkPresent(history: History, onNotice?: (text: string) => void): void {
  const missing = whatIsMissing(history);
  if (missing && history.count === 0) throw new RunError(missing);
  if (missing) onNotice?.(`The ${missing}.`);
}
