import type { Checkpoint } from "../../actors/checkpoint/checkpoint.js";
import { type RunStatus, statusOf } from "../../cluster/client/status.js";
import type { RunRecord } from "../../cluster/store/record.js";
import type { Link } from "../../cluster/transport/link.js";
import type { Result } from "../../src/result/result.js";
import { type TraceRow, unpackTrace } from "../../src/result/trace.js";
import type { HistoryView } from "../history/reader.js";
import { type LogEnds, readLogEnds } from "./log-ends.js";

/** This data is read from a run's blobs. It stays valid as long as the record names the same blobs. */
export interface BlobData {
  result: Result | undefined;
  checkpoint: Checkpoint | undefined;
  /** Each island has one trace. */
  traces: TraceRow[][];
}

/** A view holds all that is known of a run, finished or not. */
export interface RunView extends BlobData {
  record: RunRecord;
  status: RunStatus;
  history: HistoryView;
  logs?: LogEnds;
}

async function readBlobs({ repository }: Link, record: RunRecord): Promise<BlobData> {
  const result = record.state === "finished" ? await repository.result(record) : undefined;
  const checkpoint = await repository.checkpoint(record.name, record.checkpoints, () => {});
  if (result) {
    const traces = result.islands.map((): TraceRow[] => []);
    for (const row of result.trace) traces[row.island].push(row);
    return { result, checkpoint, traces };
  }
  const traces = (checkpoint?.islands ?? []).map(({ island, states }) =>
    unpackTrace(island, states.at(-1)?.trace.cells ?? new Float64Array(0)),
  );
  return { result, checkpoint, traces };
}

export async function viewOf(
  link: Link,
  record: RunRecord,
  history: HistoryView,
  blobData?: BlobData,
  earlierLogs?: LogEnds,
): Promise<RunView> {
  const logs = await readLogEnds(link.repository, record, earlierLogs);
  return {
    ...(blobData ?? (await readBlobs(link, record))),
    record,
    history,
    logs,
    status: await statusOf(link, record),
  };
}
