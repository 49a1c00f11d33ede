import { freshTally, type Tally } from "../../src/account.js";
import type { ChampionState } from "../../src/champion.js";
import { RunError } from "../../src/errors.js";
import { FAILED } from "../../src/population.js";
import { refuseStillborn, type Solution } from "../../src/result.js";
import { judge, type StopReason } from "../../src/stop-rules.js";
import type { IslandMemory, IslandReport, StandingChange } from "../messages/islands.js";

export interface Verdict {
  epoch: number;
  stop: StopReason;
}

/** The latest word from an island. */
export interface Entry {
  reached: number;
  standings: StandingChange[];
  tally: Tally;
  champion: ChampionState;
}

/** Tracks the islands' epochs, and finds the first at which a stop rule holds. */
export class Ledger {
  readonly entries: Entry[];
  /** No epoch up to this one ends the run. */
  judged = 0;
  /** How many islands have not ended the epoch after that. */
  private behind: number;
  private stillborn = 0;
  private fault: IslandReport["fault"] = undefined;

  constructor(islands: readonly IslandMemory[]) {
    this.entries = islands.map(({ states }) => {
      const { tally = freshTally(), champion = { merit: FAILED, generation: 0, genomes: [] } } = states.at(-1) ?? {};
      return { reached: 0, standings: [], tally, champion };
    });
    this.behind = islands.length;
    this.stillborn = this.entries.filter(({ tally }) => tally.stillborn).length;
  }

  /** Enters the last word, which leaves out what islands did beyond the run's end. */
  close(solutions: readonly Solution[]): void {
    for (const { island, tally, champion } of solutions) Object.assign(this.entries[island], { tally, champion });
  }

  /** For islands that start again from a checkpoint. What they had found is remembered. */
  restart(floor: number): void {
    this.judged = floor;
    this.behind = this.entries.length;
    this.fault = undefined;
    for (const entry of this.entries) entry.reached = 0;
  }

  enter({ island, reached, standings, tally, champion, fault }: IslandReport): void {
    const entry = this.entries[island];
    if (!entry) return;
    if (champion && champion.merit > entry.champion.merit && champion.genomes.length > 0) entry.champion = champion;
    if (fault && (!this.fault || fault.epoch < this.fault.epoch)) this.fault = fault;
    if (tally.generation >= entry.tally.generation && tally.evaluations >= entry.tally.evaluations) {
      this.stillborn += +tally.stillborn - +entry.tally.stillborn;
      entry.tally = tally;
    }
    if (reached <= entry.reached) return;
    if (entry.reached <= this.judged && reached > this.judged) this.behind--;
    entry.reached = reached;
    entry.standings = standings;
  }

  /** Judges the epochs that all islands have ended. It throws if the run fails before any of them stops it. */
  judge(): Verdict | undefined {
    if (this.stillborn === this.entries.length) refuseStillborn(this.entries.map(({ tally }) => tally));
    const verdict = this.behind === 0 ? this.advance() : undefined;
    if (!verdict && this.fault && this.fault.epoch <= this.judged + 1) throw new RunError(this.fault.message);
    return verdict;
  }

  private advance(): Verdict | undefined {
    const { entries } = this;
    const frontier = entries.reduce((least, { reached }) => Math.min(least, reached), Number.POSITIVE_INFINITY);
    // The verdict can differ from the last only where some island's standing does.
    const changes = new Set(entries.flatMap(({ standings }) => standings.map(({ epoch }) => epoch)));
    for (const epoch of [...changes].sort((a, b) => a - b)) {
      if (epoch <= this.judged || epoch > frontier) continue;
      const stop = judge(entries.map(({ standings }) => standings.findLast((s) => s.epoch <= epoch)?.standing ?? 0));
      if (stop) return { epoch, stop };
    }
    this.judged = frontier;
    this.behind = entries.filter(({ reached }) => reached <= frontier).length;
    return undefined;
  }
}
