import type { Evaluation } from "../../../evaluation/evaluation.js";
import { randomGenome } from "../../../genome/genome.js";
import { FAILED } from "../../../population/population.js";
import { markRecent } from "../../duplicates.js";
import type { ParallelSearch, Proposal, SearchContext, Source } from "../../parallel/search.js";
import type { SearchState, StateContext } from "../../strategy.js";
import { advance, type Individual, keepElite } from "../climb.js";
import { Climber } from "../climber/climber.js";
import { type Eda, edaFor, sample, shiftTowards, updateEda } from "../eda.js";
import { emptyLinkage, skipChanged, withKnown } from "../linkage/schedule.js";
import { freshGainState, GainClimb } from "./gain-climb.js";
import type { Note } from "./note.js";
import { Probing } from "./probing.js";
import { type ParallelDiscreteState, parallelSchemas } from "./state.js";

/** The EDA's sample is the least number of whole windows that holds this many. */
const LEAST_SAMPLE = 32;
/** With noise, the climb has one round in this many, and the EDA has the others. */
const CLIMB_EVERY = 3;
/** Without noise, the EDA only opens the search. It ends once this many of its samples have held no new best. */
const MOST_MISSES = 2;

/** This is "auto" with `parallel` on binary, integer and permutation genomes. It has the searches of ../strategy.ts. */
export class ParallelDiscrete implements ParallelSearch<Note> {
  private readonly state: ParallelDiscreteState;
  private readonly climber: Climber;
  private readonly climb: GainClimb;
  private readonly probing: Probing | undefined;
  private readonly sampleSize: number;

  static schemas(context: StateContext) {
    return parallelSchemas(context);
  }

  constructor(
    private readonly context: SearchContext,
    saved?: SearchState,
  ) {
    const { plan, random, width } = context;
    const { space, settings } = plan;
    const known = saved as ParallelDiscreteState | undefined;
    this.climber = new Climber(plan, random, known?.climber);
    this.state = known ?? {
      climber: this.climber.state,
      linkage: space.type === "binary" && space.length > 1 && !settings.noisy ? emptyLinkage(space.length) : null,
      eda: edaFor(space, settings.noisy),
      gains: freshGainState(),
      probing: { steps: [], begun: 0 },
      queue: [],
      round: { number: 0, proposed: 0, sampled: [] },
    };
    const { gains, linkage, probing } = this.state;
    this.climb = new GainClimb(gains, this.climber, context);
    this.probing = linkage ? new Probing(probing, linkage, this.climber, this.climb, context) : undefined;
    this.sampleSize = width * Math.ceil(LEAST_SAMPLE / width);
  }

  propose(): Proposal<Note> | undefined {
    const { state, probing, climb } = this;
    const { plan, random } = this.context;
    const { queue, eda, round } = state;
    if (queue.length === 0 && probing) queue.push(...probing.beginIfDue());
    if (queue.length > 0) return queue.shift();
    if (eda && !(plan.settings.noisy && round.number % CLIMB_EVERY === CLIMB_EVERY - 1)) return this.nextSample(eda);
    if (eda && ++round.proposed === this.sampleSize)
      state.round = { number: round.number + 1, proposed: 0, sampled: [] };
    if (this.climber.best.merit > FAILED) return climb.propose(!probing?.active);
    const genes = new Float64Array(plan.space.length);
    randomGenome(plan.space, random, genes, 0);
    return climb.candidate(genes, "sampling");
  }

  take({ genes, note, searcher }: Proposal<Note>, { merit }: Evaluation): void {
    const result = { genes, merit };
    if (note.kind === "sample") this.takeSample(result);
    else if (note.kind === "probe") this.state.queue.push(...(this.probing?.take(result, note.step) ?? []));
    else this.climb.take(result, note);
    if (searcher === "sampling") keepElite(this.climber.state.elites, result);
  }

  /** A genome from elsewhere becomes an elite. The climb jumps to it only if it beats all that the search has found. */
  admit(genes: Float64Array, merit: number, source: Source): void {
    const { climber, climb } = this;
    const { linkage, eda, queue } = this.state;
    markRecent(climber.state.recent, genes);
    if (source === "local search") advance(climber.state.climb, { genes, merit });
    if (source === "migrant" && eda) shiftTowards(eda, genes);
    if (merit > climber.best.merit) {
      if (linkage && source === "migrant") skipChanged(linkage, climber.best.genes, genes);
      climb.moveTo({ genes, merit });
    } else if (source !== "local search") keepElite(climber.state.elites, { genes, merit });
    const hybrid = linkage && source === "migrant" ? withKnown(linkage, genes) : genes;
    if (hybrid.some((bit, gene) => bit !== genes[gene])) queue.push(climb.candidate(hybrid, "linkage"));
  }

  save(): ParallelDiscreteState {
    return this.state;
  }

  /** The EDA waits for its whole sample. Other work in the window would put its next sample a round further off. */
  private nextSample(eda: Eda): Proposal<Note> | undefined {
    const { plan, random } = this.context;
    if (this.state.round.proposed === this.sampleSize) return undefined;
    this.state.round.proposed++;
    return { genes: sample(eda, plan.space, random), searcher: "cloud", note: { kind: "sample" } };
  }

  private takeSample(result: Individual): void {
    const { state } = this;
    const { eda, round } = state;
    const { space, settings } = this.context.plan;
    const { climb } = this.climber.state;
    if (!eda || round.sampled.push(result) < this.sampleSize) return;
    updateEda(eda, space, round.sampled);
    state.round = { number: round.number + 1, proposed: 0, sampled: [] };
    if (settings.noisy) return;
    if (!round.sampled.some(({ merit }) => merit > climb.merit) && ++eda.misses === MOST_MISSES) state.eda = null;
    for (const genome of round.sampled) advance(climb, genome);
  }
}
