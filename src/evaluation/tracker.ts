import { RunError } from "../errors.js";
import type { Failure } from "../failure.js";
import { canonicalGenes, type Space, shownGenes } from "../genome/genome.js";
import { Champion, type ChampionCopies, type ChampionState } from "../population/champion.js";
import { emptyPopulation, FAILED, type Population } from "../population/population.js";
import { type SearchTally, tallyOf } from "./attribution.js";
import { Batch, firstRows } from "./batch.js";
import type { Evaluation } from "./evaluation.js";
import type { IslandFront } from "./front.js";
import type { Steps } from "./request.js";
import { Submission, Window } from "./window.js";

/** A tally is what an island has counted so far. */
export interface Tally {
  generation: number;
  evaluations: number;
  failures: number;
  firstFailure: Failure | null;
  /** The fitness threw on every genome of the first population. */
  firstPopulationFailed: boolean;
  /** The last gain of more than the tolerance reached the merit `gainedTo`, in the generation `gainedAt`. */
  gainedTo: number;
  gainedAt: number;
  /** No generation after this one has had anything to score. */
  scoredAt: number;
  /** Where `countInfeasible` is off, these genomes were ruled out, and are no evaluations. It is replaced, never changed. */
  ruledOut?: { total: number; inARow: number };
  /** The algorithm "ga" is a single search, and so has no such list. */
  searches?: SearchTally[];
}

export function freshTally(): Tally {
  return {
    generation: 0,
    evaluations: 0,
    failures: 0,
    firstFailure: null,
    firstPopulationFailed: false,
    gainedTo: FAILED,
    gainedAt: 1,
    scoredAt: 1,
  };
}

export interface IslandProgress {
  tally: Tally;
  champion: ChampionState;
}

/** A searcher names the search that asks, which is credited with a new best. A list has one for each genome. */
type Searcher = string | readonly string[] | undefined;

const NOBODY = emptyPopulation(0, 0);

/** Every score that an island asks for passes through here, so that each is counted and none of the best is lost. */
export class EvaluationTracker {
  readonly tally: Tally;
  readonly champion: Champion;
  /** The island sets this where there are several objectives. The champion is then the best in the first of them. */
  front: IslandFront | undefined = undefined;
  searcher: Searcher = undefined;
  /** `evaluate` returns only merits, and leaves the whole evaluations here. */
  lastBatch: Batch | undefined = undefined;
  /** The island waits for this batch. */
  private pending: Batch | undefined = undefined;
  private readonly window = new Window();
  /** This many ids went to genomes that were written off with no score, and are not given out again. */
  private lostIds = 0;

  constructor(
    readonly island: number,
    private readonly length: number,
    /** The island may reach this many evaluations. */
    public budget: number,
    saved?: IslandProgress,
    /** With the space, a failure names a mixed genome by its fields. */
    private readonly space?: Space,
  ) {
    this.tally = saved ? copyOf(saved.tally) : freshTally();
    this.champion = new Champion(length, saved?.champion);
  }

  get left(): number {
    return this.budget - this.tally.evaluations;
  }

  /** The search has had this many answers, counting genomes that were ruled out. A generation's length goes by this. */
  get asked(): number {
    return this.tally.evaluations + (this.tally.ruledOut?.total ?? 0);
  }

  /** Some submitted genome is within the budget, and has not been collected. */
  get canCollect(): boolean {
    return this.window.inFlight.length > 0;
  }

  /** Scores the first `count` of `rows`. It gives their merits in that order, and writes each to its row too. */
  *evaluate(
    population: Population,
    rows: Int32Array,
    count: number,
    copies?: ChampionCopies,
  ): Steps<readonly number[]> {
    const { length, island, tally } = this;
    const genomes = { genes: canonicalGenes(this.space, population.genes), rows, count, length };
    const batch = new Batch(genomes, island, tally.evaluations + this.lostIds, tally.generation + 1);
    this.pending = batch;
    yield batch;
    // After a fatal failure the batch stays pending, so that the result so far has the scores that came before it.
    this.takeIn(batch, this.searcher, copies);
    this.pending = undefined;
    this.lastBatch = batch;
    for (let i = 0; i < count; i++) population.merits[rows[i]] = batch.merits[i];
    return batch.merits;
  }

  /** These genomes have been submitted and not yet taken in, the oldest first. The budget pays for all of them. */
  get inFlight(): readonly Submission[] {
    return this.window.inFlight;
  }

  /** Gives a genome the island's next id, and goes on without its score. Call `evaluate` only while none is in flight. */
  submit(genes: Float64Array, searcher: string | undefined, generation: number): void {
    const { island, tally, window } = this;
    window.add(
      new Submission(canonicalGenes(this.space, genes), island, tally.evaluations + window.size, generation, searcher),
      this.budget,
    );
  }

  /** Waits for the oldest genome in flight, and takes it in, however many later ones have come before it. */
  *collect(): Steps<Evaluation> {
    const [oldest] = this.window.inFlight;
    this.pending = oldest;
    yield oldest;
    this.pending = undefined;
    this.takeIn(oldest, oldest.searcher);
    this.window.inFlight.shift();
    return oldest.evaluation(0);
  }

  /** Asks for nothing, so that whoever runs the island gets a turn. */
  *giveWay(): Steps {
    yield* this.evaluate(NOBODY, firstRows(0), 0);
  }

  private takeIn(batch: Batch, searcher: Searcher, copies?: ChampionCopies): void {
    const { tally, champion } = this;
    const fatal = batch.details?.get(batch.end)?.failure;
    if (fatal) throw new RunError(fatal.cause, { cause: fatal.thrown });
    if (batch.count > 0 && (tally.evaluations === 0 || (tally.generation === 0 && tally.firstPopulationFailed)))
      tally.firstPopulationFailed = allThrew(batch) && champion.merit === FAILED;
    absorb(batch, tally, champion, searcher, this.space, copies);
    this.front?.absorb(batch, tally.generation + 1, searcher);
    if (batch.count > 0) tally.scoredAt = tally.generation + 1;
  }

  /** Scores as many of the individuals, from the first on, as the budget allows, and says how many. */
  *scoreAll(population: Population): Steps<number> {
    const count = Math.min(population.merits.length, this.left);
    yield* this.evaluate(population, firstRows(count), count);
    return count;
  }

  /** Keeps the scores that have come for a batch that will never be done. */
  writeOff(): void {
    const last = this.pending && (this.window.inFlight.at(-1) ?? this.pending);
    this.absorbArrived(this.tally, this.champion, this.front);
    if (last?.count) this.lostIds = last.idOf(last.count - 1) + 1 - this.tally.evaluations;
    this.pending = undefined;
    this.window.clear();
  }

  /** Gives the counts and the champion, with the evaluations that have come for a batch that is not yet done. */
  progress(): IslandProgress {
    const tally = copyOf(this.tally);
    if (!this.pending) return { tally, champion: this.champion.save() };
    const champion = new Champion(this.length, this.champion.save());
    this.absorbArrived(tally, champion);
    return { tally, champion: champion.save() };
  }

  /** Gives the front, with the evaluations that `progress` counts. */
  frontSoFar(): IslandFront | undefined {
    if (!this.front || !this.pending) return this.front;
    const front = this.front.copy();
    this.absorbArrived(copyOf(this.tally), new Champion(this.length), front);
    return front;
  }

  /** A stop rule ends a run between two generations. What has come for the window by then is chance, and does not count. */
  private absorbArrived(tally: Tally, champion: Champion, front?: IslandFront): void {
    const { pending, space } = this;
    if (!pending) return;
    const take = (batch: Batch, searcher: Searcher): void => {
      absorb(batch, tally, champion, searcher, space);
      front?.absorb(batch, tally.generation + 1, searcher);
    };
    if (!(pending instanceof Submission)) take(pending, this.searcher);
    for (const submission of this.window.inFlight) if (submission.entered > 0) take(submission, submission.searcher);
  }
}

function copyOf(tally: Tally): Tally {
  return tally.searches ? { ...tally, searches: tally.searches.map((search) => ({ ...search })) } : { ...tally };
}

function allThrew({ details, count }: Batch): boolean {
  return [...(details?.values() ?? [])].filter(({ failure }) => failure?.kind === "threw").length === count;
}

/** Goes through the batch in its own order, so that the order in which scores arrived leaves no mark. */
function absorb(
  batch: Batch,
  tally: Tally,
  champion: Champion,
  searcher: Searcher,
  space?: Space,
  copies?: ChampionCopies,
): void {
  const { genes, rows, merits, end: count, length } = batch;
  const generation = tally.generation + 1;
  if (searcher) credit(batch, tally, champion.merit, searcher);
  for (let i = 0; i < count; i++) {
    if (!(merits[i] >= champion.merit)) continue;
    if (copies !== undefined && merits[i] === copies.merit && copies.rows[rows[i]] === 1) continue;
    const foundBy = typeof searcher === "object" ? searcher[i] : searcher;
    champion.consider(genes, rows[i] * length, merits[i], generation, foundBy, batch.details?.get(i)?.outputs);
  }
  tally.evaluations +=
    count === batch.count ? batch.entered : merits.slice(0, count).filter((merit) => !Number.isNaN(merit)).length;
  for (let i = 0; batch.details && i < count; i++) {
    const failure = batch.details.get(i)?.failure;
    if (!failure) continue;
    tally.failures++;
    tally.firstFailure ??= {
      genes: space ? shownGenes(space, batch.genome(i)) : batch.genome(i),
      cause: failure.cause,
    };
  }
}

/** `record` is the island's best merit before the batch. */
function credit(batch: Batch, tally: Tally, record: number, searcher: NonNullable<Searcher>): void {
  tally.searches ??= [];
  let best = record;
  for (let i = 0; i < batch.end; i++) {
    const merit = batch.merits[i];
    if (Number.isNaN(merit)) continue;
    const search = tallyOf(tally.searches, typeof searcher === "string" ? searcher : searcher[i]);
    search.evaluations++;
    search.improvements += +(merit > best);
    search.merit = Math.max(search.merit, merit);
    best = Math.max(best, merit);
  }
}
