import { RunError } from "../../src/errors.js";
import { freshTally, type IslandProgress, type Tally } from "../../src/evaluation/tracker.js";
import { judge } from "../../src/islands/stop-rules.js";
import type { ChampionState } from "../../src/population/champion.js";
import { FAILED } from "../../src/population/population.js";
import type { StopReason } from "../../src/result/result.js";
import { refuseFailedStart, type Solution } from "../../src/result/result.js";
import type { FlagChange, IslandReport, IslandSnapshot } from "../messages/islands.js";

/** The run ends with this epoch, for this reason. */
export interface Verdict {
  epoch: number;
  stop: StopReason;
}

/** An entry holds what is known of one island. Its tally and champion outlast a term, and never go back. */
export interface Entry {
  /** The island has ended this epoch in this term. It is Infinity once the island's budget is spent. */
  reached: number;
  flagChanges: FlagChange[];
  tally: Tally;
  champion: ChampionState;
}

type IslandError = NonNullable<IslandReport["error"]> & { island: number };

/**
 * Tracks the islands' epochs, and finds the first stop rule or error that ends the run. What it finds does not depend
 * on the order in which reports arrive.
 */
export class EpochTracker {
  readonly entries: Entry[];
  /** No epoch up to this one ends the run. */
  judged = 0;
  /** This many islands have not ended the epoch after the judged one. */
  private behind: number;
  private firstPopulationFailed = 0;
  /** This error comes first in the search's order, by generation and then island, of those that have been reported. */
  private error: IslandError | undefined = undefined;

  constructor(islands: readonly IslandSnapshot[], known: readonly IslandProgress[] = []) {
    this.entries = islands.map(({ states }, island) => {
      const { tally = freshTally(), champion = { merit: FAILED, generation: 0, genomes: [] } } =
        known[island] ?? states.at(-1) ?? {};
      return { reached: 0, flagChanges: [], tally, champion };
    });
    this.behind = islands.length;
    this.firstPopulationFailed = this.entries.filter(({ tally }) => tally.firstPopulationFailed).length;
  }

  /** Some genome has a valid score, so the run could end with a result. */
  get hasChampion(): boolean {
    const { entries } = this;
    return (
      entries.some(({ champion }) => champion.merit > FAILED) &&
      !entries.every(({ tally }) => tally.firstPopulationFailed)
    );
  }

  /** Builds a solution from the island's last report, with its trace and front as of the snapshot. */
  solutionOf({ island, states }: IslandSnapshot): Solution {
    const { tally, champion } = this.entries[island];
    const state = states.at(-1);
    return { island, tally, champion, trace: state?.trace.cells ?? new Float64Array(0), front: state?.front };
  }

  /** Enters the final solutions, which leave out what islands did beyond the run's end. */
  close(solutions: readonly Solution[]): void {
    for (const { island, tally, champion } of solutions) Object.assign(this.entries[island], { tally, champion });
  }

  /** Gives what each island has counted and found, for a checkpoint. */
  known(): IslandProgress[] {
    return this.entries.map(({ tally, champion }) => ({ tally, champion }));
  }

  /** Goes back to a checkpoint's committed epoch, for a new term. */
  restart(committedEpoch: number): void {
    this.judged = committedEpoch;
    this.behind = this.entries.length;
    this.error = undefined;
    for (const entry of this.entries) entry.reached = 0;
  }

  /** Waits again for an island that has gone back to a checkpoint. The judged epoch stays. */
  takeBack(island: number): void {
    const entry = this.entries[island];
    if (entry.reached > this.judged) this.behind++;
    entry.reached = 0;
  }

  enter({ island, reached, flagChanges, tally, champion, error }: IslandReport): void {
    const entry = this.entries[island];
    if (!entry) return;
    if (champion && champion.merit > entry.champion.merit && champion.genomes.length > 0) entry.champion = champion;
    if (error && (!this.error || precedes(error.generation, island, this.error))) this.error = { ...error, island };
    if (tally.generation >= entry.tally.generation && tally.evaluations >= entry.tally.evaluations) {
      this.firstPopulationFailed += +tally.firstPopulationFailed - +entry.tally.firstPopulationFailed;
      entry.tally = tally;
    } else if (tally.generation > entry.tally.generation) {
      // An island with an error no longer counts the scores in its window, but the verdict waits for its generation.
      entry.tally = { ...entry.tally, generation: tally.generation };
    }
    if (reached <= entry.reached) return;
    if (entry.reached <= this.judged && reached > this.judged) this.behind--;
    entry.reached = reached;
    entry.flagChanges = flagChanges;
  }

  /** Judges the epochs that all islands have ended. It throws if the run fails before any of them stops it. */
  judge(): Verdict | undefined {
    if (this.firstPopulationFailed === this.entries.length) refuseFailedStart(this.entries.map(({ tally }) => tally));
    const verdict = this.behind === 0 ? this.advance() : undefined;
    if (!verdict && this.error && this.isFirst(this.error)) throw new RunError(this.error.message);
    return verdict;
  }

  /** Says whether it is certain that no stop rule and no other error comes before this one. */
  private isFirst(error: IslandError): boolean {
    if (error.epoch > this.judged + 1) return false;
    return this.entries.every(
      ({ reached, tally }, island) =>
        island === error.island || reached >= error.epoch || !precedes(tally.generation + 1, island, error),
    );
  }

  private advance(): Verdict | undefined {
    const { entries } = this;
    const frontier = entries.reduce((least, { reached }) => Math.min(least, reached), Number.POSITIVE_INFINITY);
    // The verdict can differ from the last only at an epoch where some island's stop flags change.
    const changes = new Set(entries.flatMap(({ flagChanges }) => flagChanges.map(({ epoch }) => epoch)));
    for (const epoch of [...changes].sort((a, b) => a - b)) {
      if (epoch <= this.judged || epoch > frontier) continue;
      const stop = judge(
        entries.map(({ flagChanges }) => flagChanges.findLast((s) => s.epoch <= epoch)?.stopFlags ?? 0),
      );
      if (stop) return { epoch, stop };
    }
    this.judged = frontier;
    this.behind = entries.filter(({ reached }) => reached <= frontier).length;
    return undefined;
  }
}

/** Says whether `optimize()` evolves this generation of this island before it meets the error. */
function precedes(generation: number, island: number, error: IslandError): boolean {
  return generation < error.generation || (generation === error.generation && island < error.island);
}
