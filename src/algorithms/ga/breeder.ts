import { badValue } from "../../errors.js";
import type { EvaluationTracker } from "../../evaluation/tracker.js";
import { plainGenome } from "../../genome/genome.js";
import { buildOperator } from "../../operators/catalog.js";
import { CustomOperators, guarded } from "../../operators/custom.js";
import { COPYING_CROSSOVERS } from "../../operators/gene-crossover.js";
import type { Crossover, Mutation, Scope, Selection } from "../../operators/scope.js";
import type { ChampionCopies } from "../../population/champion.js";
import { withStandIns } from "../../population/feasibility.js";
import { copyIndividual, type Population, UNSCORED } from "../../population/population.js";
import { Ranking } from "../../population/ranking.js";
import type { Plan } from "../../problem/plan.js";
import type { FullSettings, Schedule } from "../../settings/declarations.js";
import { islandSize } from "../../settings/resolve.js";

const decay: Schedule = (t, last) => (0.5 - 0.01) * Math.exp((-4 * (t - 1)) / last) + 0.01;

/** This tells the operators how far the run has come. */
export function placeInRun(scope: Scope, { settings }: Plan, { budget, tally }: EvaluationTracker): void {
  const generation = Math.max(1, tally.generation);
  scope.generation = generation;
  if (settings.generations !== null) scope.progress = generation / settings.generations;
  else if (Number.isFinite(budget)) scope.progress = Math.max(1, tally.evaluations) / budget;
  // Progress must not depend on the clock, so a run with no known end counts as half done after 100 generations.
  else scope.progress = generation / (generation + 100);
}

/** The breeder takes the paper's step from one generation to the next. */
export class Breeder {
  readonly ranking: Ranking;
  /** Each child began as the parent in this row. */
  readonly chosen: Int32Array;
  /** A converged population breeds mostly copies of its champion, which then need not be compared with it. */
  readonly copies: ChampionCopies;
  private readonly tracksCopies: boolean;
  private readonly settings: FullSettings;
  private readonly selection: Selection;
  private readonly crossover: Crossover;
  private readonly mutation: Mutation;

  constructor({ space, goal, constrained, settings }: Plan) {
    const { selection, crossover, mutation } = settings;
    const { length } = space;
    const custom = new CustomOperators(plainGenome(space), goal);
    this.settings = settings;
    this.chosen = new Int32Array(islandSize(settings));
    this.ranking = new Ranking(this.chosen.length, length);
    const select: Selection =
      typeof selection === "function"
        ? custom.selection(selection)
        : buildOperator("selection", selection, length, goal);
    this.selection = constrained ? (merits, chosen, scope) => select(withStandIns(merits), chosen, scope) : select;
    this.crossover =
      typeof crossover === "function"
        ? custom.crossover(crossover)
        : buildOperator("crossover", crossover, length, goal);
    this.mutation =
      typeof mutation === "function" ? custom.mutation(mutation) : buildOperator("mutation", mutation, length, goal);
    this.copies = { merit: UNSCORED, rows: new Uint8Array(this.chosen.length) };
    // With noise the elites are scored too, in rows that were marked for other children.
    this.tracksCopies = typeof crossover === "string" && COPYING_CROSSOVERS.includes(crossover) && !settings.noisy;
  }

  /** NSGA-II selects in its own way, and takes only this part of the GA. */
  get variation() {
    const { crossover, mutation, settings } = this;
    const mutationRate = (scope: Scope): number => this.mutationRate(scope);
    return { crossover, mutation, crossoverRate: settings.crossoverRate, mutationRate };
  }

  /** This fills `children` from scored `parents`. A child that no operator touched keeps its score. */
  breed(parents: Population, children: Population, scope: Scope, soleMerit?: number): void {
    const elites = this.ranking.bestDistinct(parents, this.settings.elitism, soleMerit);
    this.copies.merit = this.tracksCopies && soleMerit !== undefined ? soleMerit : UNSCORED;
    this.selection(parents.merits, this.chosen, scope);
    this.cross(parents, children, scope);
    this.mutate(children, scope);
    this.replaceWorst(parents, children, elites, scope.space.length);
  }

  /** This fills `children`, which are fewer than the parents, and keeps no elites. */
  breedSome(parents: Population, children: Population, scope: Scope): void {
    const { chosen } = this;
    this.selection(parents.merits, chosen, scope);
    // A user's selection may list the parents in any order, so the pairs that breed are taken from a random place.
    const from = 2 * scope.random.below(((chosen.length - children.merits.length) >> 1) + 1);
    chosen.copyWithin(0, from, from + children.merits.length);
    this.cross(parents, children, scope);
    this.mutate(children, scope);
  }

  private cross(parents: Population, children: Population, scope: Scope): void {
    const { chosen, crossover } = this;
    const { crossoverRate } = this.settings;
    const { random } = scope;
    const { length } = scope.space;
    const { merit: soleMerit, rows: isCopy } = this.copies;
    for (let row = 0; row < children.merits.length; row += 2) {
      const paired = row + 1 < children.merits.length;
      if (paired && random.uniform() < crossoverRate) {
        crossover(parents.genes, chosen[row] * length, chosen[row + 1] * length, children.genes, row * length, scope);
        children.merits[row] = UNSCORED;
        children.merits[row + 1] = UNSCORED;
        isCopy[row] = +(parents.merits[chosen[row]] === soleMerit) & +(parents.merits[chosen[row + 1]] === soleMerit);
        isCopy[row + 1] = isCopy[row];
      } else {
        copyIndividual(parents, chosen[row], children, row, length);
        if (paired) copyIndividual(parents, chosen[row + 1], children, row + 1, length);
      }
    }
  }

  private mutate({ genes, merits }: Population, scope: Scope): void {
    const rate = this.mutationRate(scope);
    const { random } = scope;
    for (let row = 0; row < merits.length; row++) {
      if (random.uniform() >= rate) continue;
      this.mutation(genes, row * scope.space.length, scope);
      merits[row] = UNSCORED;
      this.copies.rows[row] = 0;
    }
  }

  private mutationRate({ generation, progress }: Scope): number {
    const { mutationRate, generations } = this.settings;
    if (typeof mutationRate === "number") return mutationRate;
    return guarded("mutationRate", () => {
      const rate = (mutationRate === "decay" ? decay : mutationRate)(generation, generations ?? generation / progress);
      if (typeof rate === "number" && rate >= 0 && rate <= 1) return rate;
      throw badValue(`the result of settings.mutationRate in generation ${generation}`, rate, "between 0 and 1");
    });
  }

  /** Children without a score count as the worst. */
  private replaceWorst(parents: Population, children: Population, elites: number, length: number): void {
    const { merits } = children;
    const { rows } = this.ranking;
    let unscored = 0;
    for (let row = 0; row < merits.length && unscored < elites; row++) if (Number.isNaN(merits[row])) unscored++;
    if (unscored < elites) unscoreWorst(merits, elites - unscored);
    for (let row = 0, placed = 0; placed < elites; row++) {
      if (Number.isNaN(merits[row])) copyIndividual(parents, rows[placed++], children, row, length);
    }
  }
}

function unscoreWorst(merits: Float64Array, count: number): void {
  // NaN sorts last.
  const threshold = merits.toSorted()[count - 1];
  let left = count;
  for (let row = 0; row < merits.length; row++) {
    if (merits[row] < threshold) [merits[row], left] = [UNSCORED, left - 1];
  }
  for (let row = 0; left > 0; row++) {
    if (merits[row] === threshold) [merits[row], left] = [UNSCORED, left - 1];
  }
}
