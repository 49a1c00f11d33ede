import { canonicalGenes } from "../genome/genome.js";
import { FAILED, type Population } from "../population/population.js";
import { screen } from "../problem/constraints.js";
import type { Plan } from "../problem/plan.js";
import { Batch } from "./batch.js";
import type { Evaluation } from "./evaluation.js";
import type { Steps } from "./request.js";
import { EvaluationTracker, type IslandProgress } from "./tracker.js";

/** After this many genomes in a row were ruled out, an island gives up its budget, which it might never spend. */
export const MOST_RULED_OUT_IN_A_ROW = 100_000;

interface RuledOut {
  genes: Float64Array;
  merit: number;
}

/**
 * Takes the tracker's place where `countInfeasible` is off. It answers by itself a genome that `constraints` rules out,
 * so that genome gets no id and is no evaluation, and no handler, journal or history sees it.
 */
export class ScreeningTracker extends EvaluationTracker {
  /**
   * The list has an item for each submitted genome that has not been collected, which is null if it is being scored.
   */
  private readonly submitted: ((RuledOut & { searcher: string | undefined }) | null)[] = [];

  constructor(
    private readonly plan: Plan,
    island: number,
    budget: number,
    saved?: IslandProgress,
  ) {
    super(island, plan.space.length, budget, saved, plan.space);
  }

  /** A search cannot know which of its genomes will cost anything, so it is told of no limit until the budget is spent. */
  override get left(): number {
    const givenUp = (this.tally.ruledOut?.inARow ?? 0) >= MOST_RULED_OUT_IN_A_ROW && Number.isFinite(this.budget);
    return givenUp || super.left <= 0 ? 0 : Number.POSITIVE_INFINITY;
  }

  override get canCollect(): boolean {
    return this.submitted.length > 0 && this.left > 0;
  }

  /** The genomes that come after the last that the budget pays for count as failed. */
  override *evaluate(population: Population, rows: Int32Array, count: number): Steps<readonly number[]> {
    const { length } = this.plan.space;
    const { searcher } = this;
    const all = new Batch({ genes: population.genes, rows, count, length }, this.island, 0);
    const paid: number[] = [];
    for (let i = 0; i < count; i++) {
      if (paid.length >= super.left) {
        all.enterMerit(i, FAILED);
        continue;
      }
      const ruledOut = this.screen(population.genes.subarray(rows[i] * length, (rows[i] + 1) * length));
      this.count(ruledOut, typeof searcher === "object" ? searcher[i] : searcher);
      if (ruledOut) all.enterMerit(i, ruledOut.merit);
      else paid.push(i);
    }
    if (typeof searcher === "object") this.searcher = paid.map((i) => searcher[i]);
    yield* super.evaluate(
      population,
      Int32Array.from(paid, (i) => rows[i]),
      paid.length,
    );
    this.searcher = searcher;
    for (const [k, id] of paid.entries()) all.enter({ ...(this.lastBatch as Batch).evaluation(k), id });
    for (let i = 0; i < count; i++) population.merits[rows[i]] = all.merits[i];
    this.lastBatch = all;
    return all.merits;
  }

  override submit(genes: Float64Array, searcher: string | undefined, generation: number): void {
    const ruledOut = this.screen(genes);
    this.submitted.push(ruledOut ? { ...ruledOut, searcher } : null);
    if (!ruledOut) super.submit(genes, searcher, generation);
  }

  override *collect(): Steps<Evaluation> {
    const ruledOut = this.submitted.shift() ?? undefined;
    this.count(ruledOut, ruledOut?.searcher);
    if (!ruledOut) return yield* super.collect();
    yield* this.giveWay();
    return { id: this.tally.evaluations, merit: ruledOut.merit };
  }

  /** Where `constraints` itself fails, the genome goes on to the scorer, which counts and reports that failure. */
  private screen(genes: Float64Array): RuledOut | undefined {
    const verdict = screen(this.plan, genes);
    return verdict && !verdict.fault ? { genes, merit: verdict.merit } : undefined;
  }

  private count(ruledOut: RuledOut | undefined, searcher: string | undefined): void {
    const { tally } = this;
    const { total = 0, inARow = 0 } = tally.ruledOut ?? {};
    tally.ruledOut = ruledOut ? { total: total + 1, inARow: inARow + 1 } : { total, inARow: 0 };
    if (!ruledOut || ruledOut.merit < this.champion.merit) return;
    const genes = canonicalGenes(this.plan.space, ruledOut.genes);
    this.champion.consider(genes, 0, ruledOut.merit, tally.generation + 1, searcher);
  }
}
