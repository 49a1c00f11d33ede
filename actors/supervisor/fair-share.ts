// Divides a cluster's workers among its runs. Every supervisor works out the same division from the same heartbeats,
// so runs keep out of each other's way with no one to arbitrate.

import { hasLabels, type NodeInfo } from "../messages/runs.js";
import { workerId } from "../messages/subjects.js";

/** A run's demand is the number of workers that it can use. */
export interface Demand {
  run: string;
  workers: number;
  require?: readonly string[];
}

/**
 * Gives a run's workers, taken evenly from the nodes. Those of one node are adjacent, as ring neighbours are. Runs that
 * require labels choose first, those with the fewest workers to choose from before the others.
 */
export function fairShare(available: readonly NodeInfo[], own: Demand, others: readonly Demand[]): string[] {
  const nodes = available.map((node) => ({ ...node, taken: 0 })).sort((a, b) => (a.id < b.id ? -1 : 1));
  // Each node stands in this list once for each of its workers, in turns with the other nodes.
  const turns: { node: (typeof nodes)[number]; free: boolean }[] = [];
  for (let slot = 0, open = nodes; open.length > 0; open = open.filter(({ workers }) => workers > slot)) {
    for (const node of open) turns.push({ node, free: true });
    slot++;
  }
  const demands = [...others.filter(({ workers }) => workers > 0), own];
  const keyOf = ({ require = [] }: Demand): string => require.join();
  const groups = [...new Set(demands.map(keyOf))].sort().map((key) => {
    const group = demands.filter((demand) => keyOf(demand) === key);
    return { group, eligible: turns.filter(({ node }) => hasLabels(node, group[0].require)) };
  });
  for (const { group, eligible } of groups.sort((a, b) => a.eligible.length - b.eligible.length)) {
    // A run whose nodes are all taken shares them, since every run gets at least one worker.
    const usable = eligible.some(({ free }) => free) ? eligible.filter(({ free }) => free) : eligible;
    const total = group.reduce((sum, { workers }) => sum + workers, 0);
    for (const turn of usable.slice(0, total)) turn.free = false;
    if (!group.includes(own) || usable.length === 0) continue;
    const { first, count } = rangeOf(own, group, usable.length);
    for (let turn = first; turn < first + count; turn++) usable[turn % usable.length].node.taken++;
  }
  return nodes.flatMap(({ id, taken }) => Array.from({ length: taken }, (_, slot) => workerId(id, slot)));
}

/** Small demands are met in full, and the other runs share the rest evenly. Every run gets at least one worker. */
function rangeOf(own: Demand, group: readonly Demand[], total: number): { first: number; count: number } {
  const demands = [...group].sort((a, b) => a.workers - b.workers || (a.run < b.run ? -1 : 1));
  for (let i = 0, first = 0; ; i++) {
    const count = Math.max(1, Math.min(demands[i].workers, Math.floor((total - first) / (demands.length - i))));
    if (demands[i] === own) return { first, count };
    first += count;
  }
}
