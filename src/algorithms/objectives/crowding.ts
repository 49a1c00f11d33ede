// Deb, Pratap, Agarwal and Meyarivan, "A fast and elitist multiobjective genetic algorithm: NSGA-II" (2002).
import { lexically } from "../../pareto/dominance.js";
import { lexicalOrder } from "../../pareto/order.js";
import type { Individual } from "./individual.js";

/** Gives each member of a front, which is in lexical order, its crowding distance as its `room`. */
export function measureRoom(front: readonly Individual[]): void {
  // A copy of another point adds nothing to the front, and must not take room from the first.
  let distinct = front.filter(({ costs }, k) => k === 0 || lexically(costs, front[k - 1].costs) !== 0);
  for (const individual of front) individual.room = 0;
  const objectives = front[0].costs.length;
  for (let i = 0; i < objectives; i++) {
    if (i > 0 && objectives === 2) distinct.reverse();
    else if (i > 0) distinct = sortedBy(distinct, ({ costs }) => costs[i]);
    const [first, last] = [distinct[0], distinct[distinct.length - 1]];
    // Halving keeps the difference of two huge costs finite.
    const span = last.costs[i] / 2 - first.costs[i] / 2;
    if (span === 0 && distinct.length > 1) continue;
    for (let k = 1; k < distinct.length - 1; k++)
      distinct[k].room += (distinct[k + 1].costs[i] / 2 - distinct[k - 1].costs[i] / 2) / span;
    first.room = Number.POSITIVE_INFINITY;
    last.room = Number.POSITIVE_INFINITY;
  }
}

export function leastCrowded(front: readonly Individual[], count: number): Individual[] {
  return sortedBy(front, ({ room }) => -room).slice(0, count);
}

function sortedBy(individuals: readonly Individual[], keyOf: (individual: Individual) => number): Individual[] {
  const keys: number[] = [];
  for (const individual of individuals) keys.push(keyOf(individual));
  const sorted: Individual[] = [];
  for (const index of lexicalOrder(keys, 1)) sorted.push(individuals[index]);
  return sorted;
}
