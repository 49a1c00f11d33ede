import { type KeptEvaluation, KeptEvaluations } from "../../cluster/history/kept.js";
import type { KeptEntry } from "../../cluster/store/kept.js";
import type { RunRecord } from "../../cluster/store/record.js";
import type { RunRepository } from "../../cluster/store/runs.js";

const MOST_FAILED = 10;
const END_BYTES = 1000;
const END_LINES = 10;

/** This is what a page shows of one evaluation's logs. */
export interface LogEnd extends Pick<KeptEvaluation, "id" | "node" | "failure"> {
  key: string;
  stdout: string;
  stderr: string;
}

export interface LogEnds {
  /** The best's come first, and then those of the first failures. */
  shown: LogEnd[];
  /** This many failed evaluations have logs. */
  failed: number;
}

/** Reads the ends of a run's logs. What `before` holds is not fetched again, since a blob can be large. */
export async function readLogEnds(repository: RunRepository, record: RunRecord, before?: LogEnds): Promise<LogEnds> {
  const kept = await KeptEvaluations.open(repository, record);
  const failed = kept.entries.filter(({ merits }) => merits === null);
  const endOf = async (entry: KeptEntry): Promise<LogEnd | undefined> => {
    const known = before?.shown.find(({ key }) => key === entry.key);
    const found = known ? undefined : await kept.load([entry]);
    if (!found) return known;
    const { id, node, failure, stdout, stderr } = found;
    return { key: entry.key, id, node, failure, stdout: lastLines(stdout), stderr: lastLines(stderr) };
  };
  const best = kept.entries.length > failed.length ? (await kept.bestEntries()).slice(0, 1) : [];
  const shown: LogEnd[] = [];
  for (const entry of [...best, ...failed.slice(0, MOST_FAILED)]) {
    const end = await endOf(entry);
    if (end) shown.push(end);
  }
  return { shown, failed: new Set(failed.map((entry) => kept.idOf(entry))).size };
}

function lastLines({ end, size }: KeptEvaluation["stdout"]): string {
  const lines = Buffer.from(end.subarray(-END_BYTES))
    .toString()
    .split(/\r\n?|\n/)
    .filter((line) => line.trim());
  const cut = size > END_BYTES || lines.length > END_LINES;
  return `${cut ? "…\n" : ""}${lines.slice(-END_LINES).join("\n")}`;
}
