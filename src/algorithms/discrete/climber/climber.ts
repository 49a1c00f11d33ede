import type { Steps } from "../../../evaluation/request.js";
import type { Space } from "../../../genome/genome.js";
import { scoreFloor } from "../../../population/feasibility.js";
import { FAILED, sameGenes } from "../../../population/population.js";
import type { Plan } from "../../../problem/plan.js";
import type { Random } from "../../../random/random.js";
import { islandSize } from "../../../settings/resolve.js";
import { markRecent, recentSize } from "../../duplicates.js";
import {
  advance,
  type Climb,
  climbFrom,
  hasStalled,
  type Individual,
  keepElite,
  restart,
  type Score,
} from "../climb.js";
import type { MoveContext, Neighbourhood } from "../moves/neighbourhood.js";
import { BITS } from "../moves/numbers.js";
import { permutationNeighbourhood } from "../moves/permutation.js";
import { integerNeighbourhood } from "../moves/wide-integers.js";
import { emptyStatistics, fade, type MoveStatistics, moveSelector } from "./move-selection.js";

/** After this many repeats a child is scored anyway, so that a small space still spends its budget. */
const MOST_REDRAWS = 20;

export interface ClimberState {
  climb: Climb;
  /** The elites are migrants, and the genomes at which earlier climbs ended. */
  elites: Individual[];
  restarts: number;
  moveStatistics: MoveStatistics;
  recent: Float64Array;
  model: object | null;
}

export function neighbourhoodFor(space: Space, floor: number, model?: object): Neighbourhood {
  if (space.type === "binary") return BITS;
  return space.type === "permutation"
    ? permutationNeighbourhood(space.length, floor, model)
    : integerNeighbourhood(space, model);
}

/**
 * The climber is an iterated local search. A step is a batch of one genome's children, made by moves that lately paid.
 */
export class Climber {
  readonly state: ClimberState;
  readonly neighbourhood: Neighbourhood;
  private readonly offspring: Float64Array[];

  constructor(
    private readonly plan: Plan,
    private readonly random: Random,
    saved?: ClimberState,
  ) {
    const { space, settings } = plan;
    const size = islandSize(settings);
    this.neighbourhood = neighbourhoodFor(space, scoreFloor(plan), saved?.model ?? undefined);
    this.offspring = Array.from({ length: size }, () => new Float64Array(space.length));
    this.state = saved ?? {
      climb: climbFrom({ genes: space.lower, merit: FAILED }, random),
      elites: [],
      restarts: 0,
      moveStatistics: emptyStatistics(this.neighbourhood.moves.length),
      recent: new Float64Array(recentSize(size)),
      model: this.neighbourhood.model ?? null,
    };
  }

  get best(): Individual {
    const { climb, elites } = this.state;
    return elites.length > 0 && elites[0].merit > climb.merit ? elites[0] : climb;
  }

  /** The climber leaves its climb for another. */
  moveTo(individual: Individual): void {
    keepElite(this.state.elites, this.state.climb);
    this.state.climb = climbFrom(individual, this.random);
  }

  /** The climber begins a new climb if this one has stalled, and says whether it did. */
  restartIfStalled(): boolean {
    const { state } = this;
    if (!hasStalled(state.climb, this.plan.space)) return false;
    keepElite(state.elites, state.climb);
    state.climb = restart(state.elites, ++state.restarts, this.neighbourhood.kick, this.context());
    return true;
  }

  *step(score: Score): Steps {
    const { state, plan } = this;
    this.restartIfStalled();
    const { climb } = state;
    // The parent is scored too if the climb is new, and under noise, where one lucky score would otherwise stop the
    // climb.
    const rescored = +(plan.settings.noisy || (climb.merit === FAILED && climb.waited === 0));
    const used = this.breed(rescored);
    const children = yield* score(this.offspring);
    if (rescored) climb.merit = children[0].merit;
    climb.record = Math.max(climb.record, climb.merit);
    yield* this.select(children.slice(rescored), used, score);
  }

  private context(): MoveContext {
    const { climb } = this.state;
    return { space: this.plan.space, random: this.random, generation: 0, progress: 0, climb, donor: climb.genes };
  }

  /**
   * This fills `offspring` with some copies of the parent and then its children, and says which move made each child.
   */
  private breed(copies: number): number[] {
    const { climb, moveStatistics } = this.state;
    const draw = moveSelector(moveStatistics, this.random);
    if (copies > 0) this.offspring[0].set(climb.genes);
    return this.offspring.slice(copies).map((genes) => this.vary(climb.genes, genes, draw));
  }

  /** This writes a child of `parent` to `genes`, a new one if it can, and says which move made it. */
  vary(parent: Float64Array, genes: Float64Array, draw: () => number): number {
    const { random } = this;
    const { climb, elites, moveStatistics, recent } = this.state;
    const context = this.context();
    for (let redraws = 0; ; redraws++) {
      // After a few repeats all moves are equally likely, since the favourite may have no new child left.
      const move = redraws < MOST_REDRAWS / 4 ? draw() : random.below(moveStatistics.tries.length);
      genes.set(parent);
      // The better elites are the likelier donors.
      context.donor = (elites[random.below(1 + random.below(elites.length))] ?? climb).genes;
      this.neighbourhood.moves[move](genes, context);
      const isNew = !sameGenes(genes, 0, parent, 0, genes.length) && !markRecent(recent, genes);
      if (isNew || redraws === MOST_REDRAWS) return move;
    }
  }

  /** This credits the moves, and steps to the best child, or to a better blend of those that gained. */
  private *select(children: Individual[], used: number[], score: Score): Steps {
    const { climb, moveStatistics } = this.state;
    const parent = { genes: climb.genes, merit: climb.merit };
    climb.waited += children.length;
    for (const child of children) advance(climb, child);
    if (parent.merit === FAILED) return;
    fade(moveStatistics, used.length);
    for (const [row, move] of used.entries()) {
      moveStatistics.tries[move]++;
      moveStatistics.wins[move] += +(children[row].merit > parent.merit);
    }
    this.neighbourhood.learn?.(parent, children);
    const winners = children.filter(({ merit }) => merit > parent.merit).sort((a, b) => b.merit - a.merit || 0);
    if (winners.length > 0) this.neighbourhood.stepFrom?.(parent.genes);
    if (winners.length < 2) return;
    const merged = this.neighbourhood.merge(
      parent.genes,
      winners.map(({ genes }) => genes),
    );
    for (const genes of merged) markRecent(this.state.recent, genes);
    if (merged.length > 0) for (const genome of yield* score(merged)) advance(climb, genome);
  }
}
