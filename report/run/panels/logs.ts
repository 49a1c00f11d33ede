import type { Card } from "../../page.js";
import { formatCount } from "../../text.js";
import { table } from "../tables.js";
import type { RunView } from "../view.js";
import { sentences } from "./points.js";

/** Shows how a program's logs end, for the best evaluation and the first that failed. */
export function logCards({ logs, record }: RunView): Card[] {
  if (!logs?.shown.length) return [];
  const rows = logs.shown.map(({ id, node, failure, stdout, stderr }) => [
    String(id),
    node,
    failure === null ? "The best" : `The fitness ${failure.split("; its standard ")[0]}`,
    stdout,
    stderr,
  ]);
  const failures = logs.shown.filter(({ failure }) => failure !== null).length;
  const note = sentences(
    logs.failed > failures && `These are the first of ${formatCount(logs.failed)} failed evaluations that have logs.`,
    `atoll files ${record.name} ID fetches the logs and files of one.`,
  );
  const head = ["id", "node", "outcome", "end of standard output", "end of standard error"];
  return [{ ...table("Logs", rows, { head, right: [0], wrapped: [2, 3, 4], wide: true }), note }];
}
