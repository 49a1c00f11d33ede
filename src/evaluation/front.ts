import type { Outputs } from "../outputs.js";
import { Archive, type ArchiveState, archiveSize } from "../pareto/archive.js";
import { frontGains } from "../pareto/stall.js";
import { thinned } from "../pareto/thinning.js";
import { scoreFloor } from "../population/feasibility.js";
import type { Emigrants } from "../population/migration.js";
import type { Plan } from "../problem/plan.js";
import type { Batch } from "./batch.js";
import { costsOf, meritOfOutputs } from "./outputs.js";

export interface FrontState extends ArchiveState {
  /** The members had these costs at the last gain in hypervolume. They are kept only where `stall` is set. */
  lastGain: number[][];
}

/** With several objectives, holds the best trade-offs that an island has had, as its champion holds the best score. */
export class IslandFront {
  readonly archive: Archive;
  private lastGain: number[][];

  constructor(
    private readonly plan: Plan,
    state?: FrontState,
  ) {
    const { objectives, space, settings } = plan;
    this.archive = new Archive(
      objectives.length,
      archiveSize(objectives.length, space.length, settings.islands),
      state,
    );
    this.lastGain = state?.lastGain ?? [];
  }

  /** Offers the genome that starts at `at`, unless it is infeasible or has no score. */
  offer(
    genes: Float64Array,
    at: number,
    merit: number,
    outputs: Outputs | undefined,
    generation: number,
    foundBy?: string,
  ): void {
    const { plan } = this;
    if (!outputs || !(merit > scoreFloor(plan))) return;
    const costs = costsOf(plan, outputs);
    this.archive.offer(costs, () => ({
      genes: genes.slice(at, at + plan.space.length),
      costs,
      outputs,
      generation,
      ...(foundBy && { foundBy }),
    }));
  }

  /** Offers the evaluations that have come for a batch, in the batch's own order. */
  absorb(batch: Batch, generation: number, searcher: string | readonly string[] | undefined): void {
    const { genes, rows, merits, length, details } = batch;
    for (let i = 0; i < batch.end; i++) {
      const foundBy = typeof searcher === "object" ? searcher[i] : searcher;
      this.offer(genes, rows[i] * length, merits[i], details?.get(i)?.outputs, generation, foundBy);
    }
  }

  /** Says whether the hypervolume has grown by more than the tolerance since this last said so. */
  gains(): boolean {
    const { stall, tolerance } = this.plan.settings;
    if (stall === null) return false;
    const now = this.archive.members.map(({ costs }) => costs);
    if (!frontGains(this.lastGain, now, tolerance)) return false;
    this.lastGain = now;
    return true;
  }

  /** Gives up to `count` members from all along the front. Each `epoch` has others, so that not only the ends travel. */
  emigrants(count: number, epoch: number): Emigrants {
    const spread = thinned(this.archive.members, 3 * count);
    const stride = Math.ceil(spread.length / count);
    const chosen = spread.filter((_, k) => k % stride === epoch % stride);
    const genes = new Float64Array(chosen.length * this.plan.space.length);
    for (const [row, member] of chosen.entries()) genes.set(member.genes, row * member.genes.length);
    const records = chosen.map(({ outputs }) => outputs);
    return { genes, merits: Float64Array.from(records, (outputs) => meritOfOutputs(this.plan, outputs)), records };
  }

  save(): FrontState {
    return { ...this.archive.save(), lastGain: this.lastGain };
  }

  copy(): IslandFront {
    return new IslandFront(this.plan, this.save());
  }
}
