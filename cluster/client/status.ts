import { messageOf } from "../../src/errors.js";
import type { Genes } from "../../src/genome/genome.js";
import type { Outline } from "../../src/problem/plan.js";
import { isAttended, LEASE_MS, type RunRecord } from "../store/record.js";
import { StoreUnavailable } from "../store/store.js";
import type { Link } from "../transport/link.js";

/** A "waiting" run has no node to work on it. An "interrupted" run has no server, and its process has died. */
export type RunState = RunRecord["state"] | "waiting" | "interrupted";

/** `atoll runs --json` lists one of these for each run. */
export interface RunSummary {
  name: string;
  state: RunState | "damaged";
  /** The reason says why the run stopped or failed. */
  reason: string | null;
  file: string | null;
  startedAt: string | null;
  generation: number;
  evaluations: number;
  seconds: number;
  best: { fitness: number } | null;
  /** While no genome is feasible, this is the smallest violation of the constraints so far. */
  violation?: number;
}

/** `atoll status --json` prints this object. */
export interface RunStatus extends RunSummary, Outline {
  /** `genes` is null for a very long genome. */
  best: { fitness: number; genes: Genes | null } | null;
  supervisor: string | null;
  mode: "islands" | "master-slave" | null;
  nodes: number;
  workers: number;
  failures: number;
  epoch: number;
  islands: {
    island: number;
    node: string | null;
    generation: number;
    epoch: number;
    best: { fitness: number } | null;
  }[];
}

export function stateOf(record: RunRecord, local: boolean): RunState {
  if (record.state !== "running") return record.state;
  if (isAttended(record, local)) return record.status?.progress.workers === 0 ? "waiting" : "running";
  if (!record.supervisor && Date.now() - record.updatedAt < LEASE_MS) return "running";
  return local ? "interrupted" : "waiting";
}

function summaryOf(record: RunRecord, local: boolean): RunSummary {
  const { name, reason, file, createdAt, status } = record;
  const { generation = 0, evaluations = 0, seconds = 0, best = null, violation } = status?.progress ?? {};
  const startedAt = new Date(createdAt).toISOString();
  return {
    name,
    state: stateOf(record, local),
    reason,
    file,
    startedAt,
    generation,
    evaluations,
    seconds,
    best: best === null ? null : { fitness: best },
    ...(violation !== undefined && { violation }),
  };
}

/** Lists the stored runs, oldest first. A run whose record cannot be read is listed as damaged. */
export async function listRuns({ repository, local }: Link): Promise<RunSummary[]> {
  const unknown = {
    state: "damaged",
    file: null,
    startedAt: null,
    generation: 0,
    evaluations: 0,
    seconds: 0,
    best: null,
  } as const;
  const runs: RunSummary[] = [];
  for (const name of await repository.store.runs()) {
    try {
      const versioned = await repository.read(name);
      if (versioned) runs.push(summaryOf(versioned.record, local));
    } catch (error) {
      if (error instanceof StoreUnavailable) throw error;
      runs.push({ name, reason: messageOf(error), ...unknown });
    }
  }
  return runs.sort((a, b) => (a.startedAt ?? "").localeCompare(b.startedAt ?? ""));
}

export async function statusOf({ repository, local }: Link, record: RunRecord): Promise<RunStatus> {
  const outline = await repository.outline(record);
  const summary = summaryOf(record, local);
  const { status } = record;
  const epochOf = (generation: number): number => Math.ceil(generation / outline.settings.migrationInterval);
  const running = summary.state === "running";
  return {
    ...summary,
    best: summary.best && { ...summary.best, genes: status?.genes ?? null },
    supervisor: (running && record.supervisor?.node) || null,
    mode: status?.mode ?? null,
    nodes: (running && status?.progress.nodes) || 0,
    workers: (running && status?.progress.workers) || 0,
    failures: status?.progress.failures ?? 0,
    epoch: epochOf(summary.generation),
    islands: Array.from({ length: outline.settings.islands }, (_, island) => {
      const [home, generation, fitness] = status?.islands[island] ?? [-1, 0, null];
      return {
        island,
        node: status?.nodes[home] ?? null,
        generation,
        epoch: epochOf(generation),
        best: fitness === null ? null : { fitness },
      };
    }),
    ...outline,
  };
}
