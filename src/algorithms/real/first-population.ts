// This file scores what an island starts from: the suggestions, and random genomes.
import type { Steps } from "../../evaluation/request.js";
import { randomGenome } from "../../genome/genome.js";
import { FAILED, orient, type Population } from "../../population/population.js";
import { FITTED } from "./fitted.js";
import type { Sample } from "./model/samples.js";
import { type NormalizedProblem, orderOf } from "./normalized-problem.js";
import { opensAtOnce } from "./portfolio/opening.js";

export interface FirstPopulation {
  /** This many rows have been filled, from the first on. The others hold random genomes, which count as failed. */
  filled: number;
  /** The scores of these rows came from the fitness, and not from a suggestion. */
  evaluated: number[];
  /** A model can be fitted to these, of which the best is first. */
  samples: Sample[];
}

interface Ranked {
  merit: number;
  sample: Sample;
}

const MOST_WARM_ROWS = 1000;

/**
 * If a search opens at once, this stops at the first genome that has a score. Otherwise it scores the whole population.
 */
export function* scoreFirstPopulation(problem: NormalizedProblem, population: Population): Steps<FirstPopulation> {
  const { plan, tracker, cube } = problem;
  const { genes, merits } = population;
  const { length } = plan.space;
  const unscored = draw(problem, population);
  const least = !opensAtOnce(problem) ? merits.length : Math.max(1, plan.settings.suggestions.length);
  const evaluated: number[] = [];
  const found: Ranked[] = [];
  const warm = opensAtOnce(problem) ? warmSamples(problem) : [];
  let filled = 0;
  tracker.searcher = "sampling";
  while (filled < merits.length && (filled === 0 || (found.length + warm.length === 0 && tracker.left > 0))) {
    const [start, end] = [filled, Math.min(merits.length, Math.max(least, 3 * filled))];
    const rows = unscored.filter((row) => row >= start && row < end).slice(0, Math.max(0, tracker.left));
    yield* tracker.evaluate(population, Int32Array.from(rows), rows.length);
    const indices = new Map(rows.map((row, index) => [row, index]));
    for (let row = start; opensAtOnce(problem) && row < end; row++) {
      // The scored suggestions of a warm start are among its rows.
      if (warm.length > 0 && !indices.has(row)) continue;
      const reading = problem.readingOf(merits[row], problem.outputsAt(indices.get(row) ?? -1));
      if (reading) found.push({ merit: merits[row], sample: { point: cube.locate(genes, row * length), ...reading } });
    }
    for (const row of rows) evaluated.push(row);
    filled = end;
  }
  const all = [...found, ...warm];
  return { filled, evaluated, samples: orderOf(all.map(({ merit }) => -merit)).map((i) => all[i].sample) };
}

/** This gives the island's best rows of a warm start, and as many again from all through the rest. */
function warmSamples(problem: NormalizedProblem): Ranked[] {
  const { warmStart, settings, space } = problem.plan;
  if (!warmStart) return [];
  const { genes, merits, outputs, causes } = warmStart;
  const scored = merits.length - causes.length;
  const stride = Math.ceil(scored / settings.islands / MOST_WARM_ROWS);
  const found: Ranked[] = [];
  for (let row = problem.tracker.island, taken = 0; row < scored; taken++) {
    const reading = problem.readingOf(merits[row], outputs?.[row] ?? undefined);
    if (reading)
      found.push({ merit: merits[row], sample: { point: problem.cube.locate(genes, row * space.length), ...reading } });
    row += settings.islands * (taken < MOST_WARM_ROWS ? 1 : stride);
  }
  return found;
}

/** This fills in the genomes, and gives the rows that have no score yet. */
function draw(problem: NormalizedProblem, { genes, merits }: Population): number[] {
  const { plan, tracker, random, cube } = problem;
  const { space, goal, settings } = plan;
  const unscored: number[] = [];
  for (let row = 0; row < merits.length; row++) {
    const suggestion = settings.suggestions.at(row);
    const at = row * space.length;
    if (suggestion) genes.set("genes" in suggestion ? suggestion.genes : suggestion, at);
    else randomGenome(space, random, genes, at);
    if (suggestion && "genes" in suggestion && suggestion.fitness !== undefined) {
      merits[row] = orient(goal, suggestion.fitness);
      tracker.champion.consider(genes, at, merits[row], 1, "sampling");
    } else {
      merits[row] = FAILED;
      unscored.push(row);
    }
  }
  if (opensAtOnce(problem) && tracker.island === 0 && settings.suggestions.length === 0) {
    // The middle of the box is the nearest to wherever the optimum is. Each seed starts a little way off it.
    const nearMiddle = cube.locate(genes, 0).map((share) => 0.5 + FITTED.opening.offCentre * (share - 0.5));
    cube.place(nearMiddle, 0, genes, 0);
  }
  return unscored;
}
