// Divides a cluster's workers among its runs. Every supervisor works out the same division from the same heartbeats,
// so runs keep out of each other's way with no one to arbitrate.

import type { NodeInfo } from "../messages/runs.js";
import { workerId } from "../messages/subjects.js";

/** A run's demand is the number of workers that it can use. */
export interface Demand {
  run: string;
  workers: number;
}

/** Gives a run's workers, taken evenly from the nodes. Those of one node are adjacent, as ring neighbours are. */
export function fairShare(available: readonly NodeInfo[], own: Demand, others: readonly Demand[]): string[] {
  const nodes = available.map((node) => ({ ...node, taken: 0 })).sort((a, b) => (a.id < b.id ? -1 : 1));
  // Each node stands in this list once for each of its workers, in turns with the other nodes.
  const turns: typeof nodes = [];
  for (let slot = 0, open = nodes; open.length > 0; open = open.filter(({ workers }) => workers > slot)) {
    for (const node of open) turns.push(node);
    slot++;
  }
  if (turns.length === 0) return [];
  const { first, count } = rangeOf(own, others, turns.length);
  for (let turn = first; turn < first + count; turn++) turns[turn % turns.length].taken++;
  return nodes.flatMap(({ id, taken }) => Array.from({ length: taken }, (_, slot) => workerId(id, slot)));
}

/** Small demands are met in full, and the other runs share the rest evenly. Every run gets at least one worker. */
function rangeOf(own: Demand, others: readonly Demand[], total: number): { first: number; count: number } {
  const demands = [...others.filter(({ workers }) => workers > 0), own].sort(
    (a, b) => a.workers - b.workers || (a.run < b.run ? -1 : 1),
  );
  for (let i = 0, first = 0; ; i++) {
    const count = Math.max(1, Math.min(demands[i].workers, Math.floor((total - first) / (demands.length - i))));
    if (demands[i] === own) return { first, count };
    first += count;
  }
}
