import * as z from "zod/mini";
import type { Evaluation } from "../../evaluation/evaluation.js";
import type { Outputs } from "../../evaluation/outputs.js";
import { canonicalGenes } from "../../genome/genome.js";
import { FAILED } from "../../population/population.js";
import type { ParallelSearch, Proposal, SearchContext, Source } from "../parallel/search.js";
import { anyNumber, count, doubles } from "../state-checks.js";
import type { SearchState, StateContext } from "../strategy.js";
import { type Acquisition, fitAcquisition } from "./acquisition.js";
import { Axes } from "./axes.js";
import { Candidates } from "./candidates.js";
import { FITTED } from "./fitted.js";
import { hasSettled, type Kind, kindsOf, rivalOf } from "./kinds.js";
import { type Kernel, priorKernel, weightsOf } from "./process.js";
import { nearest, readingOf, type Sample, spreadOut } from "./samples.js";

export interface MixedState {
  /** The best comes first. */
  samples: Sample[];
  /** These points have been proposed and have no result yet, the oldest first. */
  inFlight: Float64Array[];
  /** This many proposals are left before the search hands over. */
  left: number;
  /** These belong to the whole space, to the neighbourhood of the best, and to that of its rival. */
  kernels: Kernel[];
}

/** These counts bound the cost of a proposal, and the size of the state. */
const MOST_SAMPLES = 1500;
const MOST_IN_FLIGHT = 40;
const MOST_WARM_ROWS = 400;
/** The islands share the proposals, but each makes at least this many. */
const LEAST_PROPOSALS = 50;
/** The search gives up on a space in which this many random genomes are all repeats. */
const MOST_DRAWS = 500;

/**
 * This is Bayesian optimisation over numbers, choices and conditions. After a small design, its proposals come in turn
 * from a model of the whole space, and from models of the neighbourhoods of the best and of the best of another kind.
 */
export class MixedSearch implements ParallelSearch<null> {
  private readonly axes: Axes;
  private readonly state: MixedState;
  private readonly prior: Float64Array;

  constructor(
    private readonly context: SearchContext,
    saved?: SearchState,
  ) {
    this.axes = new Axes(context.plan.space);
    this.prior = priorKernel(this.axes).logs;
    const share = Math.ceil(FITTED.proposals / context.plan.settings.islands);
    this.state = (saved as MixedState | undefined) ?? {
      samples: [],
      inFlight: [],
      left: Math.min(MOST_SAMPLES, Math.max(LEAST_PROPOSALS, share) + 6 * (context.width - 1)),
      kernels: [0, 1, 2].map(() => priorKernel(this.axes)),
    };
    if (!saved) this.learnWarmStart();
  }

  static schemas({ space }: StateContext): { state: z.ZodMiniType<MixedState>; note: z.ZodMiniType } {
    const { dimension } = new Axes(space);
    const point = doubles(dimension);
    const reading = { merit: anyNumber, value: anyNumber, margins: doubles() };
    const sample = { genes: doubles(space.length), point, ...reading, order: count, novelty: anyNumber };
    const kernel = z.object({ logs: doubles(dimension + 1), changes: doubles(dimension + 1) });
    const kernels = z.array(kernel).check(z.length(3));
    return {
      state: z.object({ samples: z.array(z.object(sample)), inFlight: z.array(point), left: count, kernels }),
      note: z.null(),
    };
  }

  /** The best comes first. */
  get samples(): readonly Sample[] {
    return this.state.samples;
  }

  /** This gives undefined once the search is over: it has made all its proposals, or finds no genome that is new. */
  propose(): Proposal<null> | undefined {
    const { state, axes } = this;
    if (state.left === 0) return undefined;
    const { samples } = state;
    const modelled = samples.length >= FITTED.design && samples[0].merit > (samples.at(-1) as Sample).merit;
    const fromModel = modelled ? this.fromModel() : undefined;
    const genome = fromModel ?? this.fromDesign();
    state.left = genome ? state.left - 1 : 0;
    if (!genome) return undefined;
    state.inFlight.push(axes.locate(genome));
    const genes = canonicalGenes(this.context.plan.space, genome);
    return { genes, searcher: fromModel ? "bayesian" : "sampling", note: null };
  }

  take({ genes }: Proposal<null>, evaluation: Evaluation): void {
    this.state.inFlight.shift();
    this.learn(genes, evaluation);
  }

  learn(genes: Float64Array, { merit, outputs }: Evaluation): void {
    this.add(genes, merit, outputs);
  }

  admit(genes: Float64Array, merit: number, _source?: Source, outputs?: Outputs): void {
    const point = this.axes.locate(genes);
    if (!this.samples.some((sample) => this.axes.isRepeat(sample.point, point))) this.add(genes, merit, outputs);
  }

  save(): MixedState {
    return this.state;
  }

  /** Of many rows, the models get the best, and an even share of the others. */
  private learnWarmStart(): void {
    const { warmStart, space } = this.context.plan;
    if (!warmStart) return;
    const { genes, merits, outputs } = warmStart;
    const half = MOST_WARM_ROWS / 2;
    for (let row = 0; row < merits.length; row += row < half ? 1 : Math.ceil((merits.length - half) / half)) {
      this.add(genes.slice(row * space.length, (row + 1) * space.length), merits[row], outputs?.[row] ?? undefined);
    }
  }

  private add(genes: Float64Array, merit: number, outputs?: Outputs): void {
    const { axes, state } = this;
    const { samples } = state;
    const point = axes.locate(genes);
    const weights = weightsOf(state.kernels[0]);
    let novelty = Number.MAX_VALUE;
    for (const sample of samples) novelty = Math.min(novelty, axes.distance(point, sample.point, weights));
    const place = samples.findLastIndex((sample) => sample.merit >= merit) + 1;
    const reading = readingOf(this.context.plan, merit, merit > FAILED ? outputs : undefined);
    samples.splice(place, 0, { genes, point, ...reading, order: samples.length, novelty });
    if (samples.length > MOST_SAMPLES) samples.pop();
  }

  private candidates(acquisition: Acquisition): Candidates {
    const { axes, state } = this;
    const isRepeat = (point: Float64Array): boolean =>
      state.samples.some((sample) => axes.isRepeat(sample.point, point)) ||
      state.inFlight.some((other) => axes.isRepeat(other, point));
    return new Candidates(this.context.plan, axes, acquisition, isRepeat);
  }

  /** This takes, of a few random genomes, the one that is farthest from all others. */
  private fromDesign(): Float64Array | undefined {
    const { axes, state } = this;
    const { random, tracker } = this.context;
    const known = [...state.samples.map(({ point }) => point), ...state.inFlight];
    const weights = new Float64Array(axes.dimension).fill(1);
    const candidates = this.candidates((point) =>
      known.reduce((least, other) => Math.min(least, axes.distance(point, other, weights)), axes.dimension),
    );
    if (known.length === 0 && tracker.island === 0) candidates.offer(axes.middleGenome(random));
    for (let k = 0; k < (candidates.best ? 5 : MOST_DRAWS); k++) candidates.offer(axes.randomGenome(random));
    for (let round = 0; round < 10 && candidates.best && !candidates.feasible; round++)
      candidates.offerNear(() => candidates.best as Float64Array, 20, weights, 0.5, random);
    return candidates.best;
  }

  private fromModel(): Float64Array | undefined {
    const { samples, left, kernels } = this.state;
    const kinds = kindsOf(samples, this.axes, weightsOf(kernels[0]));
    // Multiplying by 3 interleaves the global, local and rival steps over the ten turns.
    const turn = (3 * left) % 10;
    if (samples.length < FITTED.localFrom || turn >= FITTED.localSteps + FITTED.rivalSteps)
      return this.fromWholeSpace(kinds);
    const rival = rivalOf(kinds);
    const rivalSteps = rival && hasSettled(samples, rival) ? FITTED.settledRivalSteps : FITTED.rivalSteps;
    const [centre, kernel] = rival && turn < rivalSteps ? [rival, kernels[2]] : [samples[0], kernels[1]];
    return this.fromNeighbourhood(centre, kernel) ?? this.fromWholeSpace(kinds);
  }

  private fromWholeSpace(kinds: readonly Kind[]): Float64Array | undefined {
    const { axes, samples, prior } = this;
    const { random } = this.context;
    const [kernel] = this.state.kernels;
    const weights = weightsOf(kernel);
    const leaders = [...new Set([...samples.slice(0, 8), ...kinds.map(({ leader }) => leader)])];
    const candidates = this.candidates(
      fitAcquisition(axes, random, {
        samples: spreadOut(samples, leaders, FITTED.globalSamples),
        inFlight: this.state.inFlight.slice(-MOST_IN_FLIGHT),
        leaders: samples.slice(0, 3),
        kernel,
        prior,
        doubt: FITTED.doubt,
      }),
    );
    const tries = this.tries();
    const reaches = weights.map((weight) => Math.min(1, 1 / Math.sqrt(weight)));
    const parents = [0, 0, 1, 2, random.below(samples.length / 3), random.below(samples.length / 3)].map((rank) =>
      axes.completed(samples[rank].genes, samples),
    );
    for (let k = 0; k < 0.15 * tries; k++) candidates.offer(axes.randomGenome(random));
    candidates.offerNear(() => parents[random.below(parents.length)], 0.35 * tries, reaches, 1, random);
    candidates.offerNear(() => candidates.best ?? parents[0], 0.5 * tries, reaches, 0.5, random);
    return candidates.best;
  }

  private fromNeighbourhood(centre: Sample, kernel: Kernel): Float64Array | undefined {
    const { axes, samples, state } = this;
    const { random } = this.context;
    const [global] = state.kernels;
    const weights = weightsOf(global);
    const away = (point: Float64Array): number => axes.distance(centre.point, point, weights);
    const near = nearest(samples, Math.min(FITTED.localSamples, samples.length * FITTED.localShare), ({ point }) =>
      away(point),
    );
    const inFlight = nearest(state.inFlight, MOST_IN_FLIGHT, away);
    const prior = global.logs.map((log, k) => (k < axes.dimension ? log : FITTED.noise));
    const acquisition = fitAcquisition(axes, random, {
      samples: near,
      inFlight,
      leaders: [centre],
      kernel,
      prior,
      doubt: FITTED.localDoubt,
    });
    // The model knows nothing beyond its samples, and a rival must stay of its own kind.
    const radius = away(near[Math.floor(FITTED.trusted * (near.length - 1))].point);
    const isRival = centre !== samples[0];
    const candidates = this.candidates((point, toBeat) =>
      away(point) > radius || (isRival && axes.differenceInKind(centre.point, point, weights) >= FITTED.kindGap)
        ? Number.NEGATIVE_INFINITY
        : acquisition(point, toBeat),
    );
    const start = axes.completed(centre.genes, samples);
    const reaches = weights.map((weight) => Math.min(0.5, Math.sqrt(radius / weight)));
    const tries = this.tries();
    candidates.offerNear(() => start, 0.3 * tries, reaches, 0.7, random);
    candidates.offerNear(() => candidates.best ?? start, 0.7 * tries, reaches, 0.4, random);
    return candidates.best;
  }

  /** A candidate costs more in a space of many fields, so fewer are tried there. */
  private tries(): number {
    const early = Math.min(2, Math.max(1, 60 / this.samples.length));
    return early * FITTED.candidates * Math.min(1, 20 / this.axes.dimension);
  }
}
