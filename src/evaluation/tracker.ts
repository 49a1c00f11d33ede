import type { Failure } from "../failure.js";
import { type Space, shownGenes } from "../genome/genome.js";
import { Champion, type ChampionState } from "../population/champion.js";
import { FAILED, type Population } from "../population/population.js";
import { type SearchTally, tallyOf } from "./attribution.js";
import { Batch, type Steps } from "./request.js";

export interface Tally {
  generation: number;
  evaluations: number;
  failures: number;
  firstFailure: Failure | null;
  /** The fitness threw on every genome of the first population. */
  firstPopulationFailed: boolean;
  /** The best merit, and the generation, when it last gained more than the tolerance. */
  gainedTo: number;
  gainedAt: number;
  /** The last generation that had anything to score. */
  scoredAt: number;
  /** Absent with the paper's GA. */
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

/** The search that is asking, which is credited with a new best; or one for each genome of the batch. */
type Searcher = string | readonly string[] | undefined;

/** Every score that an island asks for passes through here, so that each is counted and none of the best is lost. */
export class EvaluationTracker {
  readonly tally: Tally;
  readonly champion: Champion;
  searcher: Searcher = undefined;
  private inHand: Batch | undefined = undefined;

  constructor(
    readonly island: number,
    private readonly length: number,
    /** The most evaluations that the island may reach. */
    public budget: number,
    saved?: IslandProgress,
    /** With it, a failure names a mixed genome by its fields. */
    private readonly space?: Space,
  ) {
    this.tally = saved ? copyOf(saved.tally) : freshTally();
    this.champion = new Champion(length, saved?.champion);
  }

  get left(): number {
    return this.budget - this.tally.evaluations;
  }

  /** Opens a request for the scores of the first `count` of `rows`. Yield it, and then `close` it. */
  open(population: Population, rows: Int32Array, count: number): Batch {
    this.inHand = new Batch(population, rows, count, this.length, this.island, this.tally.evaluations);
    return this.inHand;
  }

  close(batch: Batch): void {
    const { tally, champion } = this;
    this.inHand = undefined;
    if (batch.error) throw batch.error;
    if (tally.evaluations === 0)
      tally.firstPopulationFailed = batch.throws === batch.count && champion.merit === FAILED;
    absorb(batch, tally, champion, this.searcher, this.space);
    if (batch.count > 0) tally.scoredAt = tally.generation + 1;
  }

  /** Scores as many of the individuals, from the first on, as the budget allows, and says how many. */
  *scoreAll(population: Population): Steps<number> {
    const count = Math.min(population.merits.length, this.left);
    const rows = new Int32Array(count);
    for (let row = 0; row < count; row++) rows[row] = row;
    const batch = this.open(population, rows, count);
    yield batch;
    this.close(batch);
    return count;
  }

  /** Keeps the scores that have come for a request that will never be done. */
  writeOff(): void {
    if (this.inHand) absorb(this.inHand, this.tally, this.champion, this.searcher, this.space);
    this.inHand = undefined;
  }

  /** The counts and the best so far, with what is known of a request that is still open. */
  progress(): IslandProgress {
    const tally = copyOf(this.tally);
    if (!this.inHand) return { tally, champion: this.champion.save() };
    const champion = new Champion(this.length, this.champion.save());
    absorb(this.inHand, tally, champion, this.searcher, this.space);
    return { tally, champion: champion.save() };
  }
}

function copyOf(tally: Tally): Tally {
  return tally.searches ? { ...tally, searches: tally.searches.map((search) => ({ ...search })) } : { ...tally };
}

/** Goes through the batch in its own order, so that the order in which scores arrived leaves no mark. */
function absorb(batch: Batch, tally: Tally, champion: Champion, searcher: Searcher, space?: Space): void {
  const { genes, merits } = batch.population;
  const generation = tally.generation + 1;
  if (searcher) credit(batch, tally, champion.merit, searcher);
  for (let i = 0; i < batch.count; i++) {
    const row = batch.rows[i];
    if (!(merits[row] >= champion.merit)) continue;
    const foundBy = typeof searcher === "object" ? searcher[i] : searcher;
    champion.consider(genes, row * batch.length, merits[row], generation, foundBy);
  }
  tally.evaluations += batch.settled;
  tally.failures += batch.failures;
  const failure = batch.firstFailure;
  if (failure) tally.firstFailure ??= space ? { ...failure, genes: shownGenes(space, failure.genes) } : failure;
}

/** `record` is the island's best merit before the batch. */
function credit(batch: Batch, tally: Tally, record: number, searcher: NonNullable<Searcher>): void {
  tally.searches ??= [];
  let best = record;
  for (let i = 0; i < batch.count; i++) {
    const merit = batch.population.merits[batch.rows[i]];
    if (Number.isNaN(merit)) continue;
    const search = tallyOf(tally.searches, typeof searcher === "string" ? searcher : searcher[i]);
    search.evaluations++;
    search.improvements += +(merit > best);
    search.merit = Math.max(search.merit, merit);
    best = Math.max(best, merit);
  }
}
