import type { TraceRow } from "../../src/result/trace.js";
import type { PlainSettings } from "../../src/settings/resolve.js";
import { sources } from "../../src/settings/topology.js";
import type { StudyMode } from "./format.js";

/** This part of a result says how many evaluations each island made in each generation. */
export interface Counts {
  settings: Pick<PlainSettings, "islands" | "topology" | "migrationInterval" | "migrationLag"> &
    Partial<Pick<PlainSettings, "parallel">>;
  trace: readonly Pick<TraceRow, "island" | "generation" | "evaluations">[];
}

/**
 * A stretch reaches from one row of an island's trace to the next. It is one generation, unless the trace was thinned.
 */
interface Stretch {
  generations: number;
  evaluations: number;
}

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/**
 * Gives the fewest rounds that a run could take, where in a round each worker makes one evaluation and nothing else
 * takes time. An evaluation cannot be split, and a generation cannot start before the last is scored: 41 evaluations
 * take 16 workers 3 rounds, not 2.56. With `parallel` no generation waits for the last, but no more than that many
 * evaluations are in flight. `workers` may be Infinity.
 */
export function fewestRounds({ settings, trace }: Counts, mode: StudyMode, workers: number): number {
  const islands = stretchesByIsland(trace, settings.islands);
  const totals = islands.map((stretches) => sum(stretches.map(({ evaluations }) => evaluations)));
  const { parallel } = settings;
  const chain =
    parallel && mode === "master-slave"
      ? Math.ceil(sum(totals) / parallel)
      : longestChain(
          islands.map((stretches) => stretches.map((stretch) => roundsOf(stretch, mode === "islands" ? 1 : workers))),
          islands.every((stretches) => stretches.every(({ generations }) => generations === 1)) ? settings : undefined,
        );
  // Some worker holds this many whole islands, which at best are those with the fewest evaluations.
  const held = mode === "islands" ? Math.ceil(islands.length / workers) : 0;
  return Math.max(chain, Math.ceil(sum(totals) / workers), sum(totals.toSorted((a, b) => a - b).slice(0, held)));
}

function stretchesByIsland(trace: Counts["trace"], count: number): Stretch[][] {
  const islands = Array.from({ length: count }, (): Stretch[] => []);
  for (const [i, { island, generation, evaluations }] of trace.entries()) {
    const before = trace[i - 1]?.island === island ? trace[i - 1] : { generation: 0, evaluations: 0 };
    islands[island].push({
      generations: generation - before.generation,
      evaluations: evaluations - before.evaluations,
    });
  }
  return islands;
}

/** Counts the rounds of a stretch, whose evaluations are taken to be spread evenly over its generations. */
function roundsOf({ generations, evaluations }: Stretch, workers: number): number {
  const rounds = (count: number): number => (count === 0 ? 0 : Math.max(1, Math.ceil(count / workers)));
  const each = Math.floor(evaluations / generations);
  const fuller = evaluations % generations;
  return fuller * rounds(each + 1) + (generations - fuller) * rounds(each);
}

/**
 * Gives the round in which the last island ends. With `settings`, each entry of `rounds` is one generation, and islands
 * wait for their migrants.
 */
function longestChain(rounds: number[][], settings?: Counts["settings"]): number {
  if (!settings) return Math.max(...rounds.map(sum));
  const { islands, topology, migrationInterval, migrationLag } = settings;
  const epochs = Math.ceil(Math.max(...rounds.map(({ length }) => length)) / migrationInterval);
  const ends: number[][] = [];
  for (let epoch = 0; epoch < epochs; epoch++) {
    const sent = ends[epoch - 1 - migrationLag];
    ends[epoch] = rounds.map((own, island) => {
      const arrivals = sent ? sources(topology, islands, island).map((source) => sent[source]) : [];
      const start = Math.max(ends[epoch - 1]?.[island] ?? 0, ...arrivals);
      return start + sum(own.slice(epoch * migrationInterval, (epoch + 1) * migrationInterval));
    });
  }
  return Math.max(0, ...(ends.at(-1) ?? []));
}
