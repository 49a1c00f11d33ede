import type { Steps } from "../../evaluation/request.js";
import type { EvaluationTracker } from "../../evaluation/tracker.js";
import { refine } from "../../local-search/refine.js";
import { scoreFloor } from "../../population/feasibility.js";
import { emptyPopulation, FAILED, type Population } from "../../population/population.js";
import type { Plan } from "../../problem/plan.js";
import type { Random } from "../../random/random.js";
import type { Events } from "../../result/trace.js";
import { islandSize } from "../../settings/resolve.js";
import { GeneticSearch } from "../ga/ga.js";
import { keepBest } from "../keep-best.js";
import type { SavedSearch, Strategy } from "../strategy.js";
import { advance, keepPeak, type Peak, type Score } from "./climb.js";
import { Climber, type ClimberState } from "./climber/climber.js";
import { meet } from "./climber/recent.js";
import { type Cloud, cloudFor, drift, lean, sample } from "./eda.js";
import {
  beginSurvey,
  launch,
  noSurvey,
  pause,
  type Survey,
  skipChanged,
  stepSurvey,
  withKnown,
} from "./linkage/schedule.js";

/** With noise, the climb has one generation in this many, and a cloud the others. */
const CLIMB_EVERY = 3;
/** Without, a cloud only opens the search, until it has missed this often. */
const MOST_MISSES = 2;

interface DiscreteState {
  climber: ClimberState;
  /** Only bits are surveyed, and only where scores are exact. */
  survey: Survey | null;
  /** Migrants with this island's own finds put in, which are yet to be scored. */
  hybrids: Float64Array[];
  cloud: Cloud | null;
}

/** "auto" on binary, integer and permutation genomes: an iterated climb, helped by a survey of linkage or a cloud. */
export class DiscreteSearch implements Strategy {
  population: Population;
  /** The first genomes that the generation in hand has scored, and how many it has scored in all. */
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
    const survey = space.type === "binary" && space.length > 1 && !settings.noisy ? noSurvey(space.length) : null;
    const cloud = cloudFor(space, settings.noisy);
    this.state = state ?? { climber: this.climber.state, survey, hybrids: [], cloud };
  }

  *evolve(events: Events): Steps {
    const { tracker, children, climber } = this;
    const { survey, cloud } = this.state;
    if (tracker.tally.generation === 0) return yield* this.begin(events);
    this.scored = 0;
    if (survey) yield* this.probe(survey);
    if (cloud) yield* this.sample(cloud);
    tracker.searcher = "climb";
    if (this.scored < children.merits.length) yield* climber.step((genomes) => this.score(genomes));
    yield* this.searchLocally(events);
    keepBest(children, tracker.champion, this.plan.settings.noisy);
    this.children = this.population;
    this.population = children;
  }

  /** Migrants are donors. Only one that beats all that the island has found takes over its climb. */
  immigrate(arrivals: readonly Population[]): void {
    const { climber } = this;
    const { survey, hybrids, cloud } = this.state;
    for (const migrants of arrivals) {
      if (migrants.merits.length === 0) continue;
      const best = this.individual(migrants, 0);
      if (cloud) for (const row of migrants.merits.keys()) lean(cloud, this.individual(migrants, row).genes);
      const hybrid = survey && withKnown(survey, best.genes);
      if (hybrid?.some((bit, gene) => bit !== best.genes[gene])) hybrids.push(hybrid);
      if (best.merit > Math.max(this.tracker.champion.merit, climber.state.climb.merit)) this.adopt(best);
      else keepPeak(climber.state.peaks, best);
    }
  }

  save(): DiscreteState {
    return this.state;
  }

  private adopt(peak: Peak): void {
    const { survey } = this.state;
    if (survey) skipChanged(survey, this.climber.best.genes, peak.genes);
    this.climber.moveTo(peak);
  }

  /** The first population is the GA's: the suggestions, and random genomes. */
  private *begin(events: Events): Steps {
    const first = new GeneticSearch(this.plan, this.tracker, this.random);
    const { climb, peaks } = this.climber.state;
    this.tracker.searcher = "sampling";
    yield* first.evolve(events);
    this.population = first.population;
    for (const row of this.population.merits.keys()) {
      const individual = this.individual(this.population, row);
      advance(climb, individual);
      keepPeak(peaks, individual);
    }
  }

  /** Spends the generation on the survey, if one is under way or due. Its gains go to the best genome. */
  private *probe(survey: Survey): Steps {
    const { tracker, climber, random } = this;
    const size = this.children.merits.length;
    const score: Score = (genomes) => {
      for (const genes of genomes) meet(climber.state.seen, genes);
      return this.score(genomes);
    };
    tracker.searcher = "linkage";
    const hybrids = this.state.hybrids.splice(0);
    if (hybrids.length > 0)
      for (const hybrid of yield* score(hybrids)) if (hybrid.merit > climber.best.merit) this.adopt(hybrid);
    if (survey.probes.length === 0) {
      if (tracker.tally.evaluations < survey.dueAt || climber.state.climb.untried > 0) return;
      beginSurvey(survey);
      if (climber.best !== climber.state.climb) climber.moveTo(climber.best);
      launch(survey, climber.best, size / 2, random);
    }
    while (survey.probes.length > 0 && this.scored < size && tracker.left > 0) {
      const { climb } = climber.state;
      yield* stepSurvey(survey, climb, score, scoreFloor(this.plan), random);
      launch(survey, climb, size / 2, random);
    }
    pause(survey, tracker.tally.evaluations);
  }

  /** Spends the generation on the cloud, if it is its turn. */
  private *sample(cloud: Cloud): Steps {
    const { space, settings } = this.plan;
    const { climb } = this.climber.state;
    if (settings.noisy && this.tracker.tally.generation % CLIMB_EVERY === 0) return;
    this.tracker.searcher = "cloud";
    const sampled = yield* this.score(Array.from(this.children.merits, () => sample(cloud, space, this.random)));
    drift(cloud, space, sampled);
    if (settings.noisy) return;
    if (!sampled.some(({ merit }) => merit > climb.merit) && ++cloud.misses === MOST_MISSES) this.state.cloud = null;
    for (const genome of sampled) advance(climb, genome);
  }

  /** One batch. Those that the budget cannot pay for have failed. */
  private *score(genomes: readonly Float64Array[]): Steps<Peak[]> {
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

  /** From a random child, since the genome that is climbing may well have been improved already. */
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

  /** Its genes are a view of the population's. */
  private individual({ genes, merits }: Population, row: number): Peak {
    const { length } = this.plan.space;
    return { genes: genes.subarray(row * length, (row + 1) * length), merit: merits[row] };
  }
}
