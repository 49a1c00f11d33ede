import type { Steps } from "../evaluation/request.js";
import type { Emigrants } from "../population/migration.js";
import { FAILED } from "../population/population.js";
import { outlineOf, type Plan } from "../problem/plan.js";
import { type BestSoFar, bestSoFar } from "../result/best-so-far.js";
import { balancedGenes } from "../result/front.js";
import type { StopReason } from "../result/result.js";
import { assembleResult, type Cost, leaderOf, type Result, refuseEmpty, refuseFailedStart } from "../result/result.js";
import type { TraceRow } from "../result/trace.js";
import { sources } from "../settings/topology.js";
import { inTurns } from "./in-turns.js";
import { Island } from "./island.js";
import { judge, OUT_OF_EVALUATIONS } from "./stop-rules.js";

/** A migration holds each island's migrants of one epoch, or null for an island that had spent its budget before. */
type Migration = (Emigrants | null)[];

const NOBODY: readonly Emigrants[] = [];

/** Runs all the islands of a run in one thread, a generation at a time. Every other placement must match its result. */
export class Archipelago {
  readonly islands: readonly Island[];
  private readonly sources: number[][];
  /** These migrations have not yet arrived. The oldest comes first. */
  private readonly underWay: Migration[] = [];
  private generation = 0;

  constructor(private readonly plan: Plan) {
    const { islands, topology } = plan.settings;
    this.islands = Array.from({ length: islands }, (_, i) => new Island(plan, i));
    this.sources = this.islands.map((_, i) => sources(topology, islands, i));
  }

  /** Says why the run ends here, if it does. */
  get stop(): StopReason | undefined {
    const { islands } = this;
    if (this.generation === 0 || !islands.every((island) => island.atEpochEnd)) return undefined;
    return judge(islands.map((island) => island.stopFlags));
  }

  /** Evolves the next generation of every island that can still pay for one. */
  *evolve(onGeneration?: (row: TraceRow) => void): Steps {
    const migration = this.migrate();
    const arrivals = ({ index }: Island): readonly Emigrants[] =>
      migration ? this.sources[index].flatMap((source) => migration[source] ?? []) : NOBODY;
    if (this.plan.settings.parallel) {
      const evolving = this.islands.filter((island) => !(island.stopFlags & OUT_OF_EVALUATIONS));
      yield* inTurns(evolving.map((island) => island.evolve(arrivals(island))));
      for (const island of evolving) onGeneration?.(island.lastRow());
    } else {
      for (const island of this.islands) {
        if (island.stopFlags & OUT_OF_EVALUATIONS) continue;
        yield* island.evolve(arrivals(island));
        onGeneration?.(island.lastRow());
      }
    }
    if (++this.generation === 1) refuseFailedStart(this.islands.map(({ tally }) => tally));
  }

  /** Between two epochs, sends migrants on their way, and returns those that are due. */
  private migrate(): Migration | undefined {
    const { migrationInterval, migrationLag } = this.plan.settings;
    const epoch = this.generation / migrationInterval;
    if (this.sources[0].length === 0 || epoch === 0 || !Number.isInteger(epoch)) return undefined;
    this.underWay.push(this.islands.map((island) => (island.epoch === epoch ? island.emigrants() : null)));
    return this.underWay.length > migrationLag ? this.underWay.shift() : undefined;
  }

  /** Runs the last local search. Like `describe`, it may come in the middle of a generation. */
  *polish(stop: StopReason): Steps {
    const spent = this.islands.reduce((sum, island) => sum + island.progress().tally.evaluations, 0);
    if (stop !== "stopped") yield* this.leader(stop).polish(spent);
  }

  *describe(stop: StopReason): Steps {
    yield* this.leader(stop).describe(balancedGenes(this.islands.map((island) => island.solution())));
  }

  private leader(stop: StopReason): Island {
    const solutions = this.islands.map((island) => island.solution());
    refuseEmpty(solutions, stop);
    return this.islands[leaderOf(solutions).island];
  }

  /** Some genome has a valid score, and so `result` will not throw. */
  get hasResult(): boolean {
    const islands = this.islands.map((island) => island.progress());
    return (
      islands.some(({ champion }) => champion.merit > FAILED) &&
      !islands.every(({ tally }) => tally.firstPopulationFailed)
    );
  }

  /** Gives the best of the generations that have ended. */
  bestSoFar(): BestSoFar | null {
    const { champion } = this.islands.reduce((a, b) => (b.champion.merit > a.champion.merit ? b : a));
    return bestSoFar(this.plan, champion.save());
  }

  result(stop: StopReason, cost: Cost): Result {
    const solutions = this.islands.map((island) => island.solution());
    return assembleResult(outlineOf(this.plan), solutions, stop, cost);
  }
}
