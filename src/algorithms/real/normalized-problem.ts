import { Call } from "../../evaluation/call.js";
import { margin, type Outputs, objectiveMerit } from "../../evaluation/outputs.js";
import type { Steps } from "../../evaluation/request.js";
import type { EvaluationTracker } from "../../evaluation/tracker.js";
import { canonicalise } from "../../genome/mixed.js";
import { flipSign } from "../../local-search/objective.js";
import { LEAST_FEASIBLE } from "../../population/feasibility.js";
import {
  copyIndividual,
  emptyPopulation,
  FAILED,
  orient,
  type Population,
  UNSCORED,
} from "../../population/population.js";
import type { Plan } from "../../problem/plan.js";
import type { Random } from "../../random/random.js";
import { islandSize } from "../../settings/resolve.js";
import { DuplicateFilter, emptyScoreTable, type ScoreTable } from "../duplicates.js";
import { Cube, distance } from "./cube.js";
import type { Sample } from "./model/samples.js";

/** This is a point of the unit cube with its value, which is minus its merit. */
export interface EvaluatedPoint {
  point: Float64Array;
  value: number;
}

/** This is the best point that the island knows of. */
export interface ChampionPoint extends EvaluatedPoint {
  /** This is true if the point is the bottom of a smooth bowl, so that nothing close to it is better. */
  settled: boolean;
  /** The last descent to a best ended with this covariance of the real genes, kept as its lower triangle. */
  shape: Float64Array | null;
  /** The champion has a reading if the problem has limits, unless it is a migrant or a suggestion. */
  reading?: Reading;
}

/** A reading is what a model needs to know of a score: the objective, and the excess over each limit. */
export type Reading = Omit<Sample, "point">;

/** "auto" has found these out, and keeps them for the whole run. */
export interface Findings {
  /** The cube is stretched around this genome, which was the first suggestion. */
  anchor: Float64Array | null;
  /** The scores show the effect of a step of this length, but not of a shorter one. It is 0 while they seem exact. */
  resolution: number;
  /** The models have taken about this many multiplications. */
  modelWork: number;
}

/** A normalized problem keeps this from one generation to the next. */
export interface ProblemState {
  champion: ChampionPoint;
  scoreTable: ScoreTable | null;
  findings?: Findings;
}

/**
 * A piece of a search yields points, packed one after another in one array. It gets their values, and returns a `T`.
 */
export type PointSteps<T = void> = Generator<Float64Array | GradientRequest, T, number[]>;

/** This asks the problem's `gradient` for the slopes along the real axes. They need not be finite. */
export interface GradientRequest {
  gradientAt: Float64Array;
}

/** One search is waiting for these points. */
export interface PointRequest {
  searcher: string;
  points: Float64Array;
  /** A request with this has no points. */
  gradientAt?: Float64Array;
}

const NO_EXCESSES = new Float64Array(0);
/** Up to this population, an island is taken to have few workers. */
const MOST_IN_NARROW_ISLAND = 52;
const ALWAYS_NARROW = 50;

/** Failed and infeasible values are only good for comparing: their differences mean nothing. */
export const isMeasurable = (value: number): boolean => Math.abs(value) < 1e150;

export const isInfeasibleValue = (value: number): boolean => flipSign(value) < LEAST_FEASIBLE && Number.isFinite(value);

/** This gives the indices of the values, lowest first. Ties keep their order. */
export function orderOf(values: ArrayLike<number>): number[] {
  const order: number[] = [];
  for (let i = 0; i < values.length; i++) order.push(i);
  return order.sort((a, b) => (values[a] < values[b] ? -1 : +(values[a] > values[b])));
}

/**
 * The searches see the problem as a function to minimise on a unit cube, whose side is the range of each gene. Lengths
 * in this folder are shares of that side, and `n` is the number of genes that are searched.
 */
export class NormalizedProblem {
  readonly cube: Cube;
  readonly dimension: number;
  readonly noisy: boolean;
  /**
   * A batch should hold this many genomes. It grows with the population, which users raise when they have many workers.
   */
  readonly width: number;
  readonly findings: Findings;
  readonly champion: ChampionPoint;
  readonly scoreTable: ScoreTable | null;
  /** These individuals were scored last, and stand for the generation in hand. */
  private recent: Population = emptyPopulation(0, 0);
  private written = 0;
  private probes: Population = emptyPopulation(0, 0);
  private rows = new Int32Array(0);
  /** With limits, this holds the outputs of each request's points in the last batch. */
  private readonly outputs = new Map<Float64Array, (Outputs | undefined)[]>();

  constructor(
    readonly plan: Plan,
    readonly tracker: EvaluationTracker,
    readonly random: Random,
    saved?: ProblemState,
  ) {
    this.findings = saved?.findings ?? { anchor: anchorOf(plan), resolution: 0, modelWork: 0 };
    this.cube = new Cube(plan.space, this.findings.anchor);
    this.dimension = this.cube.dimension;
    this.noisy = plan.settings.noisy;
    this.width = Math.max(1, islandSize(plan.settings) / 4);
    const point = new Float64Array(this.dimension);
    this.scoreTable =
      saved?.scoreTable ??
      ((this.cube.reals === 0 || plan.space.synonyms) && !this.noisy ? emptyScoreTable(plan.space.length) : null);
    this.champion = saved?.champion ?? { point, value: Number.POSITIVE_INFINITY, settled: false, shape: null };
  }

  /**
   * A large population is a sign of many workers, so its batches are filled, though not during the first evaluations.
   */
  get wide(): boolean {
    return islandSize(this.plan.settings) > MOST_IN_NARROW_ISLAND && this.tracker.tally.evaluations >= ALWAYS_NARROW;
  }

  /** This scores all the requests in one batch. A point that fails, or is past the budget, gets Infinity. */
  *score(requests: readonly PointRequest[]): Steps<number[][]> {
    let total = 0;
    for (const { points } of requests) total += points.length / this.dimension;
    if (total > this.rows.length) this.makeRoom(total);
    const duplicates = this.scoreTable && new DuplicateFilter(this.scoreTable, this.probes, this.plan.space.length);
    const count = this.chooseRows(requests, duplicates);
    yield* this.tracker.evaluate(this.probes, this.rows, count);
    duplicates?.settle(this.rows.subarray(0, count));
    if (this.plan.limits.length > 0) this.keepOutputs(requests, count);
    const values = this.valuesFor(requests, count);
    for (let k = 0; k < requests.length; k++) {
      const { gradientAt } = requests[k];
      if (gradientAt) values[k] = yield* this.gradientAt(gradientAt);
    }
    return values;
  }

  /** The `points` and `values` are those of a request in the last batch. A point that failed has no reading. */
  readingsOf(points: Float64Array, values: readonly number[]): (Reading | undefined)[] {
    const outputs = this.outputs.get(points);
    return values.map((value, row) => this.readingOf(flipSign(value), outputs?.[row]));
  }

  /** This gives the outputs of the genome at this place in the tracker's last batch, unless it failed. */
  outputsAt(index: number): Outputs | undefined {
    const evaluation = this.tracker.lastBatch?.details?.get(index);
    return evaluation?.failure ? undefined : evaluation?.outputs;
  }

  readingOf(merit: number, outputs: Outputs | undefined): Reading | undefined {
    const { limits } = this.plan;
    if (limits.length === 0) return isMeasurable(merit) ? { value: flipSign(merit), excesses: NO_EXCESSES } : undefined;
    if (!outputs) return undefined;
    const value = flipSign(objectiveMerit(this.plan, outputs));
    const excesses = new Float64Array(limits.length).map((_, k) => -margin(limits[k], outputs));
    return isMeasurable(value) && excesses.every(isMeasurable) ? { value, excesses } : undefined;
  }

  /** This starts a generation, whose individuals overwrite those of `population` in turn, from the row `first` on. */
  fill(population: Population, first = 0): void {
    this.recent = population;
    this.written = first;
  }

  offer({ point, value }: EvaluatedPoint, reading?: Reading): void {
    const { champion } = this;
    if (!(value < champion.value)) return;
    champion.settled &&= distance(point, champion.point) < 1e-6;
    champion.point = point;
    champion.value = value;
    if (reading) champion.reading = reading;
    else if (champion.reading) delete champion.reading;
  }

  /** This copies one of the points that lie end to end. */
  row(points: Float64Array, row: number): Float64Array {
    return points.slice(row * this.dimension, (row + 1) * this.dimension);
  }

  /** This makes `count` copies of a point, end to end. */
  copies(point: Float64Array, count: number): Float64Array {
    const points = new Float64Array(count * point.length);
    for (let row = 0; row < count; row++) points.set(point, row * point.length);
    return points;
  }

  randomPoints(count: number): Float64Array {
    const points = new Float64Array(count * this.dimension);
    for (let i = 0; i < points.length; i++) points[i] = this.random.double();
    return points;
  }

  pointsOf({ genes, merits }: Population): EvaluatedPoint[] {
    const { length } = this.plan.space;
    return Array.from(merits, (merit, row) => ({
      point: this.cube.locate(genes, row * length),
      value: flipSign(merit),
    }));
  }

  genomeAt(point: Float64Array): Float64Array {
    const genes = Float64Array.from(this.plan.space.lower);
    this.cube.place(point, 0, genes, 0);
    return genes;
  }

  /** This lists in `rows` the points that are not known already, as far as the budget goes, and counts them. */
  private chooseRows(requests: readonly PointRequest[], duplicates: DuplicateFilter | null): number {
    const { tracker, dimension, cube, probes, rows } = this;
    const { length, synonyms, fields } = this.plan.space;
    const searchers: string[] = [];
    let row = 0;
    for (const { searcher, points } of requests) {
      for (let at = 0; at < points.length; at += dimension, row++) {
        cube.place(points, at, probes.genes, row * length);
        if (synonyms && fields) canonicalise(fields, probes.genes, row * length);
        if (duplicates?.answer(row)) continue;
        const affordable = searchers.length < tracker.left;
        probes.merits[row] = affordable ? UNSCORED : FAILED;
        if (affordable) rows[searchers.push(searcher) - 1] = row;
      }
    }
    tracker.searcher = searchers;
    return searchers.length;
  }

  private valuesFor(requests: readonly PointRequest[], count: number): number[][] {
    const { rows, probes, recent, dimension } = this;
    const { length } = this.plan.space;
    for (let i = 0; i < count; i++)
      copyIndividual(probes, rows[i], recent, this.written++ % recent.merits.length, length);
    const all: number[][] = [];
    let row = 0;
    for (const { points } of requests) {
      const values: number[] = [];
      let top = 0;
      for (let i = 0; i * dimension < points.length; i++, row++) {
        values.push(flipSign(probes.merits[row]));
        if (values[i] < values[top]) top = i;
      }
      if (values[top] < this.champion.value) {
        const outputs = this.outputs.get(points)?.[top];
        this.offer(
          { point: this.row(points, top), value: values[top] },
          outputs && this.readingOf(flipSign(values[top]), outputs),
        );
      }
      all.push(values);
    }
    return all;
  }

  private keepOutputs(requests: readonly PointRequest[], count: number): void {
    const byRow: (Outputs | undefined)[] = [];
    for (let i = 0; i < count; i++) byRow[this.rows[i]] = this.outputsAt(i);
    this.outputs.clear();
    let row = 0;
    for (const { points } of requests) {
      const end = row + points.length / this.dimension;
      this.outputs.set(points, byRow.slice(row, end));
      row = end;
    }
  }

  private *gradientAt(point: Float64Array): Steps<number[]> {
    const { space, goal } = this.plan;
    const { island, tally, left } = this.tracker;
    if (left <= 0) return [Number.NaN];
    const genes = Float64Array.from(space.lower);
    this.cube.place(point, 0, genes, 0);
    const call = new Call("gradient", Array.from(genes), island, tally.evaluations + tally.generation);
    yield call;
    return this.cube.slopesAt(point, call.numbers(space)).map((slope) => -orient(goal, slope));
  }

  private makeRoom(count: number): void {
    const { length, lower } = this.plan.space;
    this.probes = emptyPopulation(count, length);
    this.rows = new Int32Array(count);
    for (let row = 0; row < count; row++) this.probes.genes.set(lower, row * length);
  }
}

function anchorOf({ settings }: Plan): Float64Array | null {
  const [first] = settings.suggestions;
  return first && settings.algorithm === "auto" ? Float64Array.from("genes" in first ? first.genes : first) : null;
}
