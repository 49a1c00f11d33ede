import { RunError } from "../../src/errors.js";
import { freshTally, type Tally } from "../../src/evaluation/tracker.js";
import { judge } from "../../src/islands/stop-rules.js";
import type { ChampionState } from "../../src/population/champion.js";
import { FAILED } from "../../src/population/population.js";
import type { StopReason } from "../../src/result/result.js";
import { refuseFailedStart, type Solution } from "../../src/result/result.js";
import type { FlagChange, IslandReport, IslandSnapshot } from "../messages/islands.js";

export interface Verdict {
  epoch: number;
  stop: StopReason;
}

/** The latest word from an island. */
export interface Entry {
  reached: number;
  flagChanges: FlagChange[];
  tally: Tally;
  champion: ChampionState;
}

/** Tracks the islands' epochs, and finds the first at which a stop rule holds. */
export class EpochTracker {
  readonly entries: Entry[];
  /** No epoch up to this one ends the run. */
  judged = 0;
  /** How many islands have not ended the epoch after that. */
  private behind: number;
  private firstPopulationFailed = 0;
  private error: IslandReport["error"] = undefined;

  constructor(islands: readonly IslandSnapshot[]) {
    this.entries = islands.map(({ states }) => {
      const { tally = freshTally(), champion = { merit: FAILED, generation: 0, genomes: [] } } = states.at(-1) ?? {};
      return { reached: 0, flagChanges: [], tally, champion };
    });
    this.behind = islands.length;
    this.firstPopulationFailed = this.entries.filter(({ tally }) => tally.firstPopulationFailed).length;
  }

  /** Enters the last word, which leaves out what islands did beyond the run's end. */
  close(solutions: readonly Solution[]): void {
    for (const { island, tally, champion } of solutions) Object.assign(this.entries[island], { tally, champion });
  }

  /** For islands that start again from a checkpoint. What they had found is remembered. */
  restart(committedEpoch: number): void {
    this.judged = committedEpoch;
    this.behind = this.entries.length;
    this.error = undefined;
    for (const entry of this.entries) entry.reached = 0;
  }

  enter({ island, reached, flagChanges, tally, champion, error }: IslandReport): void {
    const entry = this.entries[island];
    if (!entry) return;
    if (champion && champion.merit > entry.champion.merit && champion.genomes.length > 0) entry.champion = champion;
    if (error && (!this.error || error.epoch < this.error.epoch)) this.error = error;
    if (tally.generation >= entry.tally.generation && tally.evaluations >= entry.tally.evaluations) {
      this.firstPopulationFailed += +tally.firstPopulationFailed - +entry.tally.firstPopulationFailed;
      entry.tally = tally;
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
    if (!verdict && this.error && this.error.epoch <= this.judged + 1) throw new RunError(this.error.message);
    return verdict;
  }

  private advance(): Verdict | undefined {
    const { entries } = this;
    const frontier = entries.reduce((least, { reached }) => Math.min(least, reached), Number.POSITIVE_INFINITY);
    // The verdict can differ from the last only where some island's stopFlags does.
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
