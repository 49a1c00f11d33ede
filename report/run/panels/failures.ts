import { nodesText } from "../../history/failures.js";
import type { Card } from "../../page.js";
import { formatCount, formatNumber } from "../../text.js";
import { inline, table } from "../tables.js";
import type { RunView } from "../view.js";
import { sentences } from "./points.js";

const LONGEST_CAUSE = 1500;
const LONGEST_GENOME = 200;

const cut = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most)}…` : text);

function shareText(failures: number, evaluations: number): string {
  return `${formatCount(failures)} of ${formatCount(evaluations)} evaluations (${formatNumber((100 * failures) / evaluations, 2)}%)`;
}

/** Groups the failures by cause. Where the history has none of them, only the first is known. */
export function failureCards(view: RunView): Card[] {
  const { failures, failed, count, activity } = view.history.digest;
  const groups = failures.list();
  if (groups.length === 0) return firstFailureCards(view);
  const withNodes = activity.nodes.size > 1;
  const rows = groups.map((group) => [
    formatCount(group.count),
    `The fitness ${cut(group.first.failure ?? "", LONGEST_CAUSE)}${group.varies ? "\n(and the like, with other numbers)" : ""}`,
    ...(withNodes ? [nodesText(group)] : []),
    String(group.first.id),
    cut(inline(group.first.genes), LONGEST_GENOME),
  ]);
  const head = ["count", "cause", ...(withNodes ? ["nodes"] : []), "first id", "its genome"];
  const note = sentences(
    `${shareText(failed.seen, count)} failed.`,
    failures.others > 0 && `${formatCount(failures.others)} of them had further causes.`,
    `atoll history ${view.record.name} --failed lists them.`,
  );
  const layout = { head, right: [0, head.length - 2], wrapped: [1, head.length - 1], wide: true };
  return [{ ...table("Failures", rows, layout), note }];
}

function firstFailureCards({ result, status, record }: RunView): Card[] {
  const { failures, evaluations } = result ?? status;
  if (failures === 0) return [];
  const first = result?.cost.firstFailure ?? record.status?.progress.firstFailure;
  const rows = [["failed", shareText(failures, evaluations)]];
  if (first) rows.push(["the first", `The fitness ${first.cause}`], ["its genome", inline(first.genes)]);
  return [table("Failures", rows)];
}
