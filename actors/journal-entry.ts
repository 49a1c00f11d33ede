import type { CallName, CallOutcome } from "../src/evaluation/call.js";
import type { Evaluation } from "../src/evaluation/evaluation.js";

/** An origin says who computed some evaluations, and when. None of it decides a result. */
export interface Origin {
  /** The node's name is null for evaluations that the cache answered. */
  node: string | null;
  worker: number;
  /** The evaluations took this long together. A slow one always has an entry to itself. */
  ms: number;
  /** The last of them ended at this time, in milliseconds since 1970. */
  endedAt: number;
}

/** A scores entry holds finished evaluations from one batch of one island. */
export interface ScoresEntry extends Origin {
  /**
   * The worker that holds the island writes every evaluation that the "search" or the "final" local search takes in, and
   * those entries are the run's history. An evaluator also writes a "copy" of a slow one, in case the master dies.
   */
  kind: "search" | "final" | "copy";
  /** A later term writes again what it replays. So for any island and id, the highest term has what the run used. */
  term: number;
  island: number;
  /** Generations count from 1. A copy has 0, since an evaluator does not know it. */
  generation: number;
  ids: number[];
  genes: Float64Array;
  merits: Float64Array;
  /** An evaluation with a failure or outputs is stored here in full. A fatal failure is never written. */
  details: Evaluation[];
}

/**
 * A call entry holds a finished call of `improve` or `gradient`, which can be as slow as the fitness. It is no part of
 * the history.
 */
export interface CallEntry extends Origin {
  kind: "call";
  term: number;
  island: number;
  name: CallName;
  ids: [number];
  genes: Float64Array;
  outcome: CallOutcome;
}

export type JournalEntry = ScoresEntry | CallEntry;

/** An island's snapshot holds these facts about the island's part of the journal. */
export interface JournalState {
  /** All entries that the snapshot's oldest state can use lie after this position. */
  from: number;
  /** The island's entries take about this much room. */
  bytes: number;
  /** Once an evaluation has been left out, the history is never whole again. */
  whole: boolean;
  /** An evaluation has lately taken this long. */
  eachMs: number;
}

/** An entry passes if this field of it has one of the values. */
export type EntryFilter = { field: "node"; values: string[] } | { field: "island"; values: number[] };

/** Only the node of this name can have stored some work, and only after this position. */
export interface Whereabouts {
  node: string;
  from: number;
}

/** "auto" keeps all evaluations where that is cheap beside the fitness, and otherwise the first ones. */
export const HISTORY_MODES = ["auto", "all", "off"] as const;
export type HistoryMode = (typeof HISTORY_MODES)[number];

/**
 * A worker reaches the run's journal through this port. A position is a number that rises along the journal, from 0 at
 * its start. Callbacks never come before the call has returned, and they wait for as long as the store cannot be
 * reached.
 */
export interface JournalPort {
  mode: Exclude<HistoryMode, "off">;
  /** Appends are stored, and acknowledged, in the order in which one worker makes them. */
  append(entries: JournalEntry[], onStored: (position: number) => void): void;
  /**
   * Gives all entries after `from`, each with a position that lies before it, and then the position of the end. It may
   * leave out those that do not pass the `filter`.
   */
  read(
    from: number,
    onEntry: (entry: JournalEntry, before: number) => void,
    onEnd: (position: number) => void,
    filter?: EntryFilter,
  ): void;
}
