// The best of many noisy scores is mostly luck. So "auto" ends by scoring a few finalists again.
import { firstRows } from "../evaluation/batch.js";
import type { Evaluation } from "../evaluation/evaluation.js";
import type { Steps } from "../evaluation/request.js";
import type { EvaluationTracker } from "../evaluation/tracker.js";
import { confine, isReal, shownGenes } from "../genome/genome.js";
import type { Output, Outputs } from "../outputs.js";
import type { ChampionState } from "../population/champion.js";
import { scoreFloor } from "../population/feasibility.js";
import { emptyPopulation, type Population } from "../population/population.js";
import { screen } from "../problem/constraints.js";
import type { Plan } from "../problem/plan.js";
import type { Winner } from "../result/result.js";

const SEARCHER = "finalists";
const MOST_FINALISTS = 16;
/** This share of the evaluations chooses the winner, and the rest measures it. */
const CHOOSING = 0.6;

interface Finalist {
  genes: Float64Array;
  /** Only the finalist's valid and feasible scores are listed. */
  scores: Evaluation[];
}

/** A running mean gives exactly the value of numbers that are all the same. */
const mean = (numbers: readonly number[]): number =>
  numbers.reduce((soFar, value, i) => soFar + (value / (i + 1) - soFar / (i + 1)), 0);
const meanMerit = ({ scores }: Finalist): number => mean(scores.map(({ merit }) => merit));

/** Spends `budget` evaluations, by successive halving. `onWinner` is told each new mean of two scores or more. */
export function* judgeFinalists(
  plan: Plan,
  tracker: EvaluationTracker,
  population: Population,
  budget: number,
  onWinner: (winner: Winner) => void,
): Steps {
  const choosing = Math.floor(CHOOSING * budget);
  const champion = tracker.champion.save();
  let finalists = chooseFinalists(plan, champion, population, Math.min(MOST_FINALISTS, Math.floor(choosing / 3) || 1));
  let left = budget;
  for (let rounds = 32 - Math.clz32(finalists.length - 1); rounds > 0; rounds--) {
    const each = Math.max(1, Math.floor((left - (budget - choosing)) / rounds / finalists.length));
    yield* scoreAgain(plan, tracker, finalists, each);
    left -= each * finalists.length;
    // A finalist that often fails or breaks a limit is no answer, however good its other scores are.
    const most = Math.max(1, ...finalists.map(({ scores }) => scores.length));
    const reliable = ({ scores }: Finalist): number => +(scores.length >= 0.75 * most);
    finalists.sort((a, b) => reliable(b) - reliable(a) || meanMerit(b) - meanMerit(a));
    finalists = finalists.slice(0, Math.ceil(finalists.length / 2));
  }
  const winner: Finalist = { genes: finalists[0].genes, scores: [] };
  // The batches double in size, so that a time limit which cuts them short still leaves a mean.
  for (let size = 4; left > 0; left -= size, size *= 2) {
    yield* scoreAgain(plan, tracker, [winner], Math.min(size, left));
    if (winner.scores.length >= 2) onWinner(summarise(winner, champion, tracker.tally.generation));
  }
}

function chooseFinalists(plan: Plan, champion: ChampionState, { genes, merits }: Population, most: number): Finalist[] {
  const { space } = plan;
  const rows = [...merits.keys()].filter((row) => merits[row] > scoreFloor(plan)).sort((a, b) => merits[b] - merits[a]);
  const ranked = rows.map((row) => genes.slice(row * space.length, (row + 1) * space.length));
  const centre = centreOf(plan, ranked.slice(0, Math.ceil(ranked.length / 2)));
  const distinct = new Map<string, Finalist>();
  for (const genome of [champion.genomes[0], ...(centre ? [centre] : []), ...ranked]) {
    if (distinct.size === most) break;
    distinct.set(JSON.stringify(shownGenes(space, genome)), { genes: genome, scores: [] });
  }
  return [...distinct.values()];
}

/** Noise scatters a search around the optimum, so the mean of the best genomes' real genes often beats them all. */
function centreOf(plan: Plan, best: Float64Array[]): Float64Array | undefined {
  const { space } = plan;
  const alike = best.filter((genome) => genome.every((value, gene) => isReal(space, gene) || value === best[0][gene]));
  if (alike.length < 2) return undefined;
  const centre = best[0].map((_, gene) => confine(space, gene, mean(alike.map((genome) => genome[gene]))));
  return screen(plan, centre) ? undefined : centre;
}

function* scoreAgain(plan: Plan, tracker: EvaluationTracker, finalists: Finalist[], each: number): Steps {
  const { length } = plan.space;
  const count = each * finalists.length;
  const batch = emptyPopulation(count, length);
  for (let row = 0; row < count; row++) batch.genes.set(finalists[row % finalists.length].genes, row * length);
  tracker.searcher = SEARCHER;
  yield* tracker.evaluate(batch, firstRows(count), count);
  for (let row = 0; row < count; row++) {
    const evaluation = tracker.lastBatch?.evaluation(row);
    if (evaluation && evaluation.merit > scoreFloor(plan) && Number.isFinite(evaluation.merit))
      finalists[row % finalists.length].scores.push(evaluation);
  }
}

function summarise(winner: Finalist, champion: ChampionState, generation: number): Winner {
  const { genes, scores } = winner;
  const merit = meanMerit(winner);
  const spread = Math.sqrt(mean(scores.map((score) => (score.merit - merit) * (score.merit - merit))));
  const wasChampion = genes.every((value, gene) => value === champion.genomes[0][gene]);
  const { outputs } = scores[0];
  return {
    champion: {
      merit,
      genomes: [genes],
      generation: Math.max(1, wasChampion ? Math.min(champion.generation, generation) : generation),
      foundBy: (wasChampion && champion.foundBy) || SEARCHER,
      ...(outputs && { outputs: meanOutputs(outputs, scores) }),
    },
    scores: scores.length,
    standardError: spread / Math.sqrt(scores.length - 1),
  };
}

/** An output that is not always a finite number keeps its first value. */
function meanOutputs(first: Outputs, scores: readonly Evaluation[]): Outputs {
  const average = ([name, value]: [string, Output]): [string, Output] => {
    const values = scores.map(({ outputs }) => outputs?.[name]);
    return [name, values.every(Number.isFinite) ? mean(values as number[]) : value];
  };
  return Object.fromEntries(Object.entries(first).map(average));
}
