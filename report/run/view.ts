import type { Checkpoint } from "../../actors/checkpoint/checkpoint.js";
import { type RunStatus, statusOf } from "../../cluster/client/status.js";
import type { RunRecord } from "../../cluster/store/record.js";
import type { Link } from "../../cluster/transport/link.js";
import type { Result } from "../../src/result/result.js";
import { type TraceRow, unpackTrace } from "../../src/result/trace.js";

/** What a run's blobs hold. It stays true as long as the record names the same ones. */
export interface Holdings {
  result: Result | undefined;
  checkpoint: Checkpoint | undefined;
  /** By island. */
  traces: TraceRow[][];
}

/** All that is known of a run, finished or not. */
export interface RunView extends Holdings {
  record: RunRecord;
  status: RunStatus;
}

async function readHoldings({ repository }: Link, record: RunRecord): Promise<Holdings> {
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

export async function viewOf(link: Link, record: RunRecord, holdings?: Holdings): Promise<RunView> {
  return { ...(holdings ?? (await readHoldings(link, record))), record, status: await statusOf(link, record) };
}
