import type { Steps } from "../../../evaluation/request.js";
import { scoreFloor } from "../../../population/feasibility.js";
import { FAILED, sameGenes } from "../../../population/population.js";
import type { Plan } from "../../../problem/plan.js";
import type { Random } from "../../../random/random.js";
import { islandSize } from "../../../settings/resolve.js";
import { advance, type Climb, climbFrom, hasStalled, keepPeak, type Peak, restart, type Score } from "../climb.js";
import type { Ground, Kit } from "../moves/neighbourhood.js";
import { BITS } from "../moves/numbers.js";
import { orderKit } from "../moves/permutation.js";
import { strideKit } from "../moves/wide-integers.js";
import { drawerFor, evenOdds, fade, type Odds } from "./move-selection.js";
import { meet, noneSeen } from "./recent.js";

/** After this many repeats a child is scored anyway, so that a small space still spends its budget. */
const MOST_REDRAWS = 20;

export interface ClimberState {
  climb: Climb;
  /** Where earlier climbs ended, and migrants. */
  peaks: Peak[];
  restarts: number;
  odds: Odds;
  seen: Float64Array;
  lore: object | null;
}

function kitFor(plan: Plan, lore?: object): Kit {
  const { space } = plan;
  if (space.type === "binary") return BITS;
  return space.type === "permutation" ? orderKit(space.length, scoreFloor(plan), lore) : strideKit(space, lore);
}

/** An iterated climb. A step is a batch of children of one genome, made by the moves that have lately paid. */
export class Climber {
  readonly state: ClimberState;
  private readonly kit: Kit;
  private readonly brood: Float64Array[];

  constructor(
    private readonly plan: Plan,
    private readonly random: Random,
    saved?: ClimberState,
  ) {
    const { space, settings } = plan;
    const size = islandSize(settings);
    this.kit = kitFor(plan, saved?.lore ?? undefined);
    this.brood = Array.from({ length: size }, () => new Float64Array(space.length));
    this.state = saved ?? {
      climb: climbFrom({ genes: space.lower, merit: FAILED }, random),
      peaks: [],
      restarts: 0,
      odds: evenOdds(this.kit.moves.length),
      seen: noneSeen(size),
      lore: this.kit.lore ?? null,
    };
  }

  get best(): Peak {
    const { climb, peaks } = this.state;
    return peaks.length > 0 && peaks[0].merit > climb.merit ? peaks[0] : climb;
  }

  /** Leaves the climb for another. */
  moveTo(peak: Peak): void {
    keepPeak(this.state.peaks, this.state.climb);
    this.state.climb = climbFrom(peak, this.random);
  }

  *step(score: Score): Steps {
    const { state, plan } = this;
    if (hasStalled(state.climb, plan.space)) {
      keepPeak(state.peaks, state.climb);
      state.climb = restart(state.peaks, ++state.restarts, this.kit.kick, this.ground());
    }
    const { climb } = state;
    // A new climb needs a score, and a lucky one must not hold it for ever.
    const rescored = +(plan.settings.noisy || (climb.merit === FAILED && climb.waited === 0));
    const used = this.breed(rescored);
    const children = yield* score(this.brood);
    if (rescored) climb.merit = children[0].merit;
    climb.record = Math.max(climb.record, climb.merit);
    yield* this.select(children.slice(rescored), used, score);
  }

  private ground(): Ground {
    const { climb } = this.state;
    return { space: this.plan.space, random: this.random, generation: 0, progress: 0, climb, donor: climb.genes };
  }

  /** Fills the brood with some copies and then children, and says which move made each child. */
  private breed(copies: number): number[] {
    const { random } = this;
    const { climb, peaks, odds } = this.state;
    const ground = this.ground();
    const draw = drawerFor(odds, random);
    if (copies > 0) this.brood[0].set(climb.genes);
    return this.brood.slice(copies).map((genes) => {
      for (let redraws = 0; ; redraws++) {
        // Evenly after a few repeats, since the favourite may have nothing left to offer.
        const move = redraws < MOST_REDRAWS / 4 ? draw() : random.below(odds.tries.length);
        genes.set(climb.genes);
        // The better peaks are the likelier donors.
        ground.donor = (peaks[random.below(1 + random.below(peaks.length))] ?? climb).genes;
        this.kit.moves[move](genes, ground);
        if (this.isNew(genes) || redraws === MOST_REDRAWS) return move;
      }
    });
  }

  private isNew(genes: Float64Array): boolean {
    const { climb, seen } = this.state;
    return !sameGenes(genes, 0, climb.genes, 0, genes.length) && !meet(seen, genes);
  }

  /** Credits the moves, and steps to the best child, or to a better blend of those that gained. */
  private *select(children: Peak[], used: number[], score: Score): Steps {
    const { climb, odds } = this.state;
    const parent = { genes: climb.genes, merit: climb.merit };
    climb.waited += children.length;
    for (const child of children) advance(climb, child);
    if (parent.merit === FAILED) return;
    fade(odds, used.length);
    for (const [row, move] of used.entries()) {
      odds.tries[move]++;
      odds.wins[move] += +(children[row].merit > parent.merit);
    }
    this.kit.learn?.(parent, children);
    const winners = children.filter(({ merit }) => merit > parent.merit).sort((a, b) => b.merit - a.merit || 0);
    if (winners.length < 2) return;
    const merged = this.kit.merge(
      parent.genes,
      winners.map(({ genes }) => genes),
    );
    for (const genes of merged) meet(this.state.seen, genes);
    if (merged.length > 0) for (const genome of yield* score(merged)) advance(climb, genome);
  }
}
