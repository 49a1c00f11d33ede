import type { Account } from "../../account.js";
import { GeneticSearch } from "../../genetic.js";
import { refine } from "../../local/refine.js";
import type { Scope } from "../../operators/scope.js";
import { emptyPopulation, FAILED, fingerprint, type Population, sameGenes, UNSCORED } from "../../population.js";
import type { Plan } from "../../problem.js";
import type { Random } from "../../random.js";
import type { Asking } from "../../request.js";
import { islandSize } from "../../settings/resolve.js";
import type { Events } from "../../trace.js";
import { keepBest } from "../keep-best.js";
import type { SavedSearch, Strategy } from "../strategy.js";
import { advance, type Climb, climbFrom, hasStalled, keepPeak, type Peak, restart } from "./climb.js";
import { mergeGains } from "./merge.js";
import { type Move, movesFor } from "./moves.js";
import { drawerFor, evenOdds, fade, type Odds } from "./odds.js";

/** After this many repeats a child is scored anyway, so that a small space still spends its budget. */
const MOST_REDRAWS = 10;
/** About this many generations of genomes are remembered. */
const REMEMBERED = 64;
const MOST_REMEMBERED = 2 ** 16;

interface DiscreteState {
  climb: Climb;
  /** Where earlier climbs ended, and migrants. */
  peaks: Peak[];
  restarts: number;
  odds: Odds;
  /** Fingerprints of recent genomes, each in the one slot that it hashes to. */
  seen: Float64Array;
}

/**
 * "auto" on binary, integer and permutation genomes: an iterated climb. A generation is the children of one genome,
 * made by the moves that have lately paid.
 */
export class DiscreteSearch implements Strategy {
  population: Population;
  private children: Population;
  private readonly state: DiscreteState;
  private readonly moves: Move[];
  private readonly scope: Scope;

  constructor(
    private readonly plan: Plan,
    private readonly account: Account,
    random: Random,
    saved?: SavedSearch,
  ) {
    const { space, settings } = plan;
    const size = islandSize(settings);
    this.population = saved?.population ?? emptyPopulation(size, space.length);
    this.children = emptyPopulation(size, space.length);
    this.moves = movesFor(space.type);
    this.scope = { space, random, generation: 0, progress: 0 };
    this.state = (saved?.search as DiscreteState | undefined) ?? {
      climb: climbFrom({ genes: space.lower, merit: FAILED }),
      peaks: [],
      restarts: 0,
      odds: evenOdds(this.moves.length),
      seen: new Float64Array(Math.min(MOST_REMEMBERED, REMEMBERED * size)),
    };
  }

  *evolve(events: Events): Asking {
    const { account, state, scope, children } = this;
    if (account.tally.generation === 0) return yield* this.begin(events);
    if (hasStalled(state.climb, scope)) {
      keepPeak(state.peaks, state.climb);
      state.climb = restart(state.peaks, ++state.restarts, this.moves[0], scope);
    }
    account.searcher = "climb";
    const used = this.breed();
    const scored = yield* account.scoreAll(children);
    children.merits.fill(FAILED, scored);
    // A lucky score must not hold the climb for ever.
    if (this.plan.settings.noisy) state.climb.merit = children.merits[0];
    yield* this.select(used.slice(0, scored));
    yield* this.searchLocally(events);
    keepBest(this.children, this.account.champion, this.plan.settings.noisy);
    this.children = this.population;
    this.population = children;
  }

  /** Migrants are donors. Only one that beats all that the island has found takes over its climb. */
  immigrate(arrivals: readonly Population[]): void {
    const { state } = this;
    for (const migrants of arrivals) {
      if (migrants.merits.length === 0) continue;
      const best = this.individual(migrants, 0);
      if (best.merit > Math.max(this.account.champion.merit, state.climb.merit)) {
        keepPeak(state.peaks, state.climb);
        state.climb = climbFrom(best);
      } else keepPeak(state.peaks, best);
    }
  }

  save(): DiscreteState {
    return this.state;
  }

  /** The first population is the GA's: the suggestions, and random genomes. */
  private *begin(events: Events): Asking {
    const first = new GeneticSearch(this.plan, this.account, this.scope.random);
    this.account.searcher = "sampling";
    yield* first.evolve(events);
    this.population = first.population;
    for (const row of this.population.merits.keys()) {
      const individual = this.individual(this.population, row);
      advance(this.state.climb, individual);
      keepPeak(this.state.peaks, individual);
    }
  }

  /** Fills `children`, and says which move made each. */
  private breed(): number[] {
    const { children, scope } = this;
    const { climb, peaks, odds } = this.state;
    const draw = drawerFor(odds, scope.random);
    children.merits.fill(UNSCORED);
    return Array.from(children.merits, (_, row) => {
      const { genes } = this.individual(children, row);
      for (let redraws = 0; ; redraws++) {
        const move = draw();
        genes.set(climb.genes);
        if (row === 0 && this.plan.settings.noisy) return move;
        this.moves[move](genes, scope, (peaks[scope.random.below(peaks.length)] ?? climb).genes);
        if (this.isNew(genes) || redraws === MOST_REDRAWS) return move;
      }
    });
  }

  private isNew(genes: Float64Array): boolean {
    const { climb, seen } = this.state;
    if (sameGenes(genes, 0, climb.genes, 0, genes.length)) return false;
    // From 1, since 0 is an empty slot.
    const print = (fingerprint(genes, 0, genes.length) >>> 0) + 1;
    const known = seen[print % seen.length] === print;
    seen[print % seen.length] = print;
    return !known;
  }

  /** Credits the moves, and steps to the best child, or to a better blend of those that gained. */
  private *select(used: number[]): Asking {
    const { climb, odds } = this.state;
    const parent = { ...climb };
    const children = used.map((_, row) => this.individual(this.children, row));
    climb.waited += used.length;
    for (const child of children) advance(climb, child);
    if (parent.merit === FAILED) return;
    fade(odds, used.length);
    for (const [row, move] of used.entries()) {
      odds.tries[move]++;
      odds.wins[move] += +(children[row].merit > parent.merit);
    }
    const winners = children.filter(({ merit }) => merit > parent.merit).sort((a, b) => b.merit - a.merit || 0);
    if (winners.length < 2) return;
    const merged = mergeGains(
      parent.genes,
      winners.map(({ genes }) => genes),
    );
    const scored = yield* this.account.scoreAll(merged);
    for (let row = 0; row < scored; row++) advance(climb, this.individual(merged, row));
  }

  /** From a random child, since the genome that is climbing may well have been improved already. */
  private *searchLocally(events: Events): Asking {
    const { account, children } = this;
    const { random } = this.scope;
    const { localSearch } = this.plan.settings;
    if (!localSearch || random.uniform() >= localSearch.probability || account.left <= 0) return;
    const row = random.below(children.merits.length);
    events.localSearches++;
    account.searcher = localSearch.method;
    yield* refine(this.plan, account, localSearch, children, row, events);
    advance(this.state.climb, this.individual(children, row));
  }

  /** Its genes are a view of the population's. */
  private individual({ genes, merits }: Population, row: number): Peak {
    const { length } = this.plan.space;
    return { genes: genes.subarray(row * length, (row + 1) * length), merit: merits[row] };
  }
}
