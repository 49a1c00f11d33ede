import { FAILED, type Goal, orient } from "../../src/population.js";
import { firstFailureOf } from "../../src/result.js";
import type { Progress } from "../messages/runs.js";
import { parseWorkerId } from "../subjects.js";
import type { Entry } from "./ledger.js";

export function progressOf(entries: readonly Entry[], goal: Goal, workers: string[], seconds: number): Progress {
  const tallies = entries.map(({ tally }) => tally);
  const unspent = entries.filter(({ reached }) => Number.isFinite(reached));
  const generations = (unspent.length > 0 ? unspent : entries).map(({ tally }) => tally.generation);
  const merit = entries.reduce((best, { champion }) => Math.max(best, champion.merit), FAILED);
  return {
    seconds,
    generation: generations.reduce((least, generation) => Math.min(least, generation)),
    evaluations: tallies.reduce((sum, { evaluations }) => sum + evaluations, 0),
    failures: tallies.reduce((sum, { failures }) => sum + failures, 0),
    firstFailure: firstFailureOf(tallies) ?? null,
    best: merit > FAILED ? orient(goal, merit) : null,
    nodes: new Set(workers.map((worker) => parseWorkerId(worker).node)).size,
    workers: workers.length,
  };
}
