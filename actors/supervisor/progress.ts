import { checkGenome, type Genes, shownGenes } from "../../src/genome/genome.js";
import { isInfeasible, scoreFloor, shownViolation } from "../../src/population/feasibility.js";
import { orient } from "../../src/population/population.js";
import type { Outline } from "../../src/problem/plan.js";
import { firstFailureOf, leaderOf } from "../../src/result/result.js";
import type { Progress, Status } from "../messages/runs.js";
import { parseWorkerId } from "../messages/subjects.js";
import type { Entry } from "./epoch-tracker.js";
import type { Membership } from "./membership.js";
import type { Term } from "./term.js";

/** A status must fit one entry of the store. */
const MOST_GENES_SHOWN = 2000;

const scoreOf = (outline: Outline, merit: number): number | null =>
  merit > scoreFloor(outline) ? orient(outline.goal, merit) : null;

function shortened(genes: Genes): Genes {
  return Array.isArray(genes)
    ? genes.slice(0, MOST_GENES_SHOWN)
    : Object.fromEntries(Object.entries(genes).slice(0, MOST_GENES_SHOWN));
}

function progressOf(entries: readonly Entry[], outline: Outline, workers: string[], seconds: number): Progress {
  const tallies = entries.map(({ tally }) => tally);
  const unspent = entries.filter(({ reached }) => Number.isFinite(reached));
  const generations = (unspent.length > 0 ? unspent : entries).map(({ tally }) => tally.generation);
  const failure = firstFailureOf(tallies);
  const { merit } = leaderOf(entries).champion;
  return {
    seconds,
    generation: generations.reduce((least, generation) => Math.min(least, generation)),
    evaluations: tallies.reduce((sum, { evaluations }) => sum + evaluations, 0),
    failures: tallies.reduce((sum, { failures }) => sum + failures, 0),
    firstFailure: failure ? { ...failure, genes: shortened(failure.genes) } : null,
    best: scoreOf(outline, merit),
    ...(isInfeasible(outline, merit) && { violation: shownViolation(merit) }),
    nodes: new Set(workers.map((worker) => parseWorkerId(worker).node)).size,
    workers: workers.length,
  };
}

function bestGenes(entries: readonly Entry[], outline: Outline): Genes | undefined {
  const [genes] = leaderOf(entries).champion.genomes;
  return genes && genes.length <= MOST_GENES_SHOWN ? shownGenes(checkGenome(outline.genome), genes) : undefined;
}

/** A client that follows the run is told more than the stored status holds. */
export function liveProgressOf(
  entries: readonly Entry[],
  outline: Outline,
  workers: string[],
  { seconds, calls }: { seconds: number; calls: number },
): Progress {
  const genes = bestGenes(entries, outline);
  const meanGeneration = entries.reduce((sum, { tally }) => sum + tally.generation, 0) / entries.length;
  return { ...progressOf(entries, outline, workers, seconds), calls, meanGeneration, ...(genes && { genes }) };
}

export function statusOf(
  entries: readonly Entry[],
  outline: Outline,
  term: Term | undefined,
  membership: Membership,
  seconds: number,
): Status {
  const places = new Map<string, number>();
  const homes: number[] = [];
  for (const [worker, islands] of term?.holdings ?? []) {
    const name = membership.nodeOf(worker)?.name;
    if (name === undefined) continue;
    const place = places.get(name) ?? places.size;
    places.set(name, place);
    for (const island of islands) homes[island] = place;
  }
  return {
    progress: progressOf(entries, outline, term?.workers ?? [], seconds),
    mode: term ? (term.master ? "master-slave" : "islands") : null,
    genes: bestGenes(entries, outline) ?? null,
    nodes: [...places.keys()],
    islands: entries.map(({ tally, champion }, island) => [
      homes[island] ?? -1,
      tally.generation,
      scoreOf(outline, champion.merit),
    ]),
  };
}
