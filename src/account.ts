import { Champion, type ChampionState } from "./champion.js";
import type { Failure } from "./failure.js";
import { type Space, shownGenes } from "./genome.js";
import { FAILED, type Population } from "./population.js";
import { type Asking, Batch } from "./request.js";

export interface Tally {
  generation: number;
  evaluations: number;
  failures: number;
  firstFailure: Failure | null;
  /** The fitness threw on every genome of the first population. */
  stillborn: boolean;
  /** The best merit, and the generation, when it last gained more than the tolerance. */
  gainedTo: number;
  gainedAt: number;
  /** The last generation that had anything to score. */
  scoredAt: number;
}

export function freshTally(): Tally {
  return {
    generation: 0,
    evaluations: 0,
    failures: 0,
    firstFailure: null,
    stillborn: false,
    gainedTo: FAILED,
    gainedAt: 1,
    scoredAt: 1,
  };
}

export interface Findings {
  tally: Tally;
  champion: ChampionState;
}

/** Every score that an island asks for passes through here, so that each is counted and none of the best is lost. */
export class Account {
  readonly tally: Tally;
  readonly champion: Champion;
  /** The search that is asking, which is credited with a new best. */
  searcher: string | undefined = undefined;
  private inHand: Batch | undefined = undefined;

  constructor(
    readonly island: number,
    private readonly length: number,
    /** The most evaluations that the island may reach. */
    public budget: number,
    saved?: Findings,
    /** With it, a failure names a mixed genome by its fields. */
    private readonly space?: Space,
  ) {
    this.tally = saved ? { ...saved.tally } : freshTally();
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
    if (tally.evaluations === 0) tally.stillborn = batch.throws === batch.count && champion.merit === FAILED;
    absorb(batch, tally, champion, this.searcher, this.space);
    if (batch.count > 0) tally.scoredAt = tally.generation + 1;
  }

  /** Scores as many of the individuals, from the first on, as the budget allows, and says how many. */
  *scoreAll(population: Population): Asking<number> {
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
  findings(): Findings {
    const tally = { ...this.tally };
    if (!this.inHand) return { tally, champion: this.champion.save() };
    const champion = new Champion(this.length, this.champion.save());
    absorb(this.inHand, tally, champion, this.searcher, this.space);
    return { tally, champion: champion.save() };
  }
}

/** Goes through the batch in its own order, so that the order in which scores arrived leaves no mark. */
function absorb(batch: Batch, tally: Tally, champion: Champion, searcher?: string, space?: Space): void {
  const { genes, merits } = batch.population;
  const generation = tally.generation + 1;
  for (let i = 0; i < batch.count; i++) {
    const row = batch.rows[i];
    if (merits[row] >= champion.merit) champion.consider(genes, row * batch.length, merits[row], generation, searcher);
  }
  tally.evaluations += batch.settled;
  tally.failures += batch.failures;
  const failure = batch.firstFailure;
  if (failure) tally.firstFailure ??= space ? { ...failure, genes: shownGenes(space, failure.genes) } : failure;
}
