import type { Steps } from "../../evaluation/request.js";
import type { EvaluationTracker } from "../../evaluation/tracker.js";
import { refine } from "../../local-search/refine.js";
import { scoreFloor } from "../../population/feasibility.js";
import { emptyPopulation, FAILED, type Population } from "../../population/population.js";
import type { Plan } from "../../problem/plan.js";
import type { Random } from "../../random/random.js";
import type { Events } from "../../result/trace.js";
import { islandSize } from "../../settings/resolve.js";
import { markRecent } from "../duplicates.js";
import { GeneticStrategy } from "../ga/ga.js";
import { keepBest } from "../keep-best.js";
import type { SavedSearch, Strategy } from "../strategy.js";
import { advance, type Individual, keepElite, type Score } from "./climb.js";
import { Climber } from "./climber/climber.js";
import { type Eda, edaFor, sample, shiftTowards, updateEda } from "./eda.js";
import {
  beginRound,
  emptyLinkage,
  type Linkage,
  pause,
  skipChanged,
  startProbes,
  stepLinkage,
  withKnown,
} from "./linkage/schedule.js";
import { DISCRETE_STATE, type DiscreteState } from "./state.js";

/** With noise, the climb has one generation in this many, and the EDA has the others. */
const CLIMB_EVERY = 3;
/** Without noise, the EDA only opens the search. It ends once this many of its samples have held no new best. */
const MOST_MISSES = 2;

/**
 * This is "auto" on binary, integer and permutation genomes: an iterated climb, helped by linkage learning or an EDA.
 */
export class DiscreteStrategy implements Strategy {
  static readonly stateFormat = DISCRETE_STATE;
  population: Population;
  /** These are the first genomes that the generation in hand has scored, and how many it has scored in all. */
  private children: Population;
  private scored = 0;
  private readonly climber: Climber;
  private readonly state: DiscreteState;

  constructor(
    private readonly plan: Plan,
    private readonly tracker: EvaluationTracker,
    private readonly random: Random,
    saved?: SavedSearch,
  ) {
    const { space, settings } = plan;
    const size = islandSize(settings);
    const state = saved?.search as DiscreteState | undefined;
    this.population = saved?.population ?? emptyPopulation(size, space.length);
    this.children = emptyPopulation(size, space.length);
    this.climber = new Climber(plan, random, state?.climber);
    const linkage = space.type === "binary" && space.length > 1 && !settings.noisy ? emptyLinkage(space.length) : null;
    const eda = edaFor(space, settings.noisy);
    this.state = state ?? { climber: this.climber.state, linkage, hybrids: [], eda };
    if (saved && !state) this.startAnew();
  }

  *evolve(events: Events): Steps {
    const { tracker, children, climber } = this;
    const { linkage, eda } = this.state;
    if (tracker.tally.generation === 0) return yield* this.begin(events);
    this.scored = 0;
    if (linkage) yield* this.probe(linkage);
    if (eda) yield* this.sample(eda);
    tracker.searcher = "climb";
    if (this.scored < children.merits.length) yield* climber.step((genomes) => this.score(genomes));
    yield* this.searchLocally(events);
    keepBest(children, tracker.champion, this.plan.settings.noisy);
    this.children = this.population;
    this.population = children;
  }

  /** A migrant becomes an elite, from which moves copy genes. The climb jumps to it only if it beats all found here. */
  immigrate(arrivals: readonly Population[]): void {
    const { climber } = this;
    const { linkage, hybrids, eda } = this.state;
    for (const migrants of arrivals) {
      if (migrants.merits.length === 0) continue;
      const best = this.individual(migrants, 0);
      if (eda) for (const row of migrants.merits.keys()) shiftTowards(eda, this.individual(migrants, row).genes);
      const hybrid = linkage && withKnown(linkage, best.genes);
      if (hybrid?.some((bit, gene) => bit !== best.genes[gene])) hybrids.push(hybrid);
      if (best.merit > Math.max(this.tracker.champion.merit, climber.state.climb.merit)) this.adopt(best);
      else keepElite(climber.state.elites, best);
    }
  }

  save(): DiscreteState {
    return this.state;
  }

  private adopt(individual: Individual): void {
    const { linkage } = this.state;
    if (linkage) skipChanged(linkage, this.climber.best.genes, individual.genes);
    this.climber.moveTo(individual);
  }

  /** The first population is the GA's: the suggestions, and random genomes. */
  private *begin(events: Events): Steps {
    const first = new GeneticStrategy(this.plan, this.tracker, this.random);
    this.tracker.searcher = "sampling";
    yield* first.evolve(events);
    this.population = first.population;
    this.climbFromBestOf(this.individuals());
  }

  /** The search state is lost, so the population and the champion seed a new one. None of them is scored again. */
  private startAnew(): void {
    const { genes, merit } = this.tracker.champion;
    const known = merit > FAILED ? [...this.individuals(), { genes, merit }] : this.individuals();
    for (const individual of known) markRecent(this.climber.state.recent, individual.genes);
    this.climbFromBestOf(known);
  }

  private individuals(): Individual[] {
    return Array.from(this.population.merits, (_, row) => this.individual(this.population, row));
  }

  private climbFromBestOf(individuals: readonly Individual[]): void {
    const { climb, elites } = this.climber.state;
    for (const individual of individuals) {
      advance(climb, individual);
      keepElite(elites, individual);
    }
  }

  /**
   * This spends the generation on linkage learning, if a round is under way or due. Its gains go to the best genome.
   */
  private *probe(linkage: Linkage): Steps {
    const { tracker, climber, random } = this;
    const size = this.children.merits.length;
    const score: Score = (genomes) => {
      for (const genes of genomes) markRecent(climber.state.recent, genes);
      return this.score(genomes);
    };
    tracker.searcher = "linkage";
    const hybrids = this.state.hybrids.splice(0);
    if (hybrids.length > 0)
      for (const hybrid of yield* score(hybrids)) if (hybrid.merit > climber.best.merit) this.adopt(hybrid);
    if (linkage.probes.length === 0) {
      if (tracker.asked < linkage.dueAt || climber.state.climb.untried > 0) return;
      beginRound(linkage);
      if (climber.best !== climber.state.climb) climber.moveTo(climber.best);
      startProbes(linkage, climber.best, size / 2, random);
    }
    while (linkage.probes.length > 0 && this.scored < size && tracker.left > 0) {
      const { climb } = climber.state;
      yield* stepLinkage(linkage, climb, score, scoreFloor(this.plan), random);
      startProbes(linkage, climb, size / 2, random);
    }
    pause(linkage, tracker.asked);
  }

  /** This spends the generation on the EDA, if it is its turn. Results call that search "cloud". */
  private *sample(eda: Eda): Steps {
    const { space, settings } = this.plan;
    const { climb } = this.climber.state;
    if (settings.noisy && this.tracker.tally.generation % CLIMB_EVERY === 0) return;
    this.tracker.searcher = "cloud";
    const sampled = yield* this.score(Array.from(this.children.merits, () => sample(eda, space, this.random)));
    updateEda(eda, space, sampled);
    if (settings.noisy) return;
    if (!sampled.some(({ merit }) => merit > climb.merit) && ++eda.misses === MOST_MISSES) this.state.eda = null;
    for (const genome of sampled) advance(climb, genome);
  }

  /** This scores one batch. Genomes that the budget cannot pay for have failed. */
  private *score(genomes: readonly Float64Array[]): Steps<Individual[]> {
    const { children } = this;
    const { length } = this.plan.space;
    const batch = emptyPopulation(genomes.length, length);
    for (const [row, genes] of genomes.entries()) batch.genes.set(genes, row * length);
    batch.merits.fill(FAILED, yield* this.tracker.scoreAll(batch));
    const room = children.merits.length - this.scored;
    if (room > 0) {
      children.genes.set(batch.genes.subarray(0, room * length), this.scored * length);
      children.merits.set(batch.merits.subarray(0, room), this.scored);
    }
    this.scored += genomes.length;
    return genomes.map((genes, row) => ({ genes, merit: batch.merits[row] }));
  }

  /** The local search starts from a random child, since the genome that is climbing may have been improved already. */
  private *searchLocally(events: Events): Steps {
    const { tracker, children, random } = this;
    const { localSearch } = this.plan.settings;
    if (!localSearch || random.uniform() >= localSearch.probability || tracker.left <= 0) return;
    const row = random.below(children.merits.length);
    events.localSearches++;
    tracker.searcher = localSearch.method;
    yield* refine(this.plan, tracker, localSearch, children, row, events);
    advance(this.climber.state.climb, this.individual(children, row));
  }

  /** The individual's genes are a view of the population's. */
  private individual({ genes, merits }: Population, row: number): Individual {
    const { length } = this.plan.space;
    return { genes: genes.subarray(row * length, (row + 1) * length), merit: merits[row] };
  }
}
