// A run records which of an algorithm's searches found what. The algorithm "ga" is one search, and keeps no such
// record.
import { type Constrained, scoreFloor } from "../population/feasibility.js";
import { FAILED, type Goal, orient } from "../population/population.js";

/** A tally counts what one search has done on one island. */
export interface SearchTally {
  name: string;
  evaluations: number;
  improvements: number;
  merit: number;
}

/** A result says this of each search, over the whole run. */
export interface SearchResult {
  /** The name is the one that `foundBy` uses. */
  name: string;
  evaluations: number;
  /** The search beat its island's best so far this many times. */
  improvements: number;
  /** This is the best score among the genomes that the search asked for, or null if none was valid and feasible. */
  best: number | null;
}

/** Gives the entry of that name, which is added if there is none. */
export function tallyOf(searches: SearchTally[], name: string): SearchTally {
  for (const search of searches) if (search.name === name) return search;
  const search = { name, evaluations: 0, improvements: 0, merit: FAILED };
  searches.push(search);
  return search;
}

/** Adds up the islands' tallies. The search with the best score comes first. */
export function sumSearches(tallies: readonly SearchTally[], problem: Constrained & { goal: Goal }): SearchResult[] {
  const sums: SearchTally[] = [];
  for (const { name, evaluations, improvements, merit } of tallies) {
    const sum = tallyOf(sums, name);
    sum.evaluations += evaluations;
    sum.improvements += improvements;
    sum.merit = Math.max(sum.merit, merit);
  }
  return sums
    .sort((a, b) => b.merit - a.merit || b.improvements - a.improvements)
    .map(({ merit, ...counts }) => ({
      ...counts,
      best: merit > scoreFloor(problem) ? orient(problem.goal, merit) : null,
    }));
}
