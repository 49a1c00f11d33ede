import { TERMS_A_SUPERVISOR } from "../../actors/supervisor/supervisor.js";
import type { Outline } from "../../src/problem/plan.js";
import type { HistoryRow } from "../../src/result/history.js";
import type { RunRecord } from "../store/record.js";
import type { RunRepository } from "../store/runs.js";
import { scoresIn } from "./entries.js";
import { Merge } from "./merge.js";
import { History } from "./read.js";
import { Survey } from "./survey.js";

/** Follows the history of a run from its first row. It gives each row once, in order, when it is sure to be in the result. */
export class LiveHistory {
  private readonly survey: Survey;
  private readonly merge: Merge;
  private position = 0;
  /** The journal has been surveyed up to here before any of it is given, since an earlier attempt's rows may be replaced. */
  private surveyed: number | undefined = undefined;
  /** This many rows have been given since the run finished. */
  private rest = 0;

  private constructor(
    private readonly repository: RunRepository,
    private readonly outline: Outline,
    /** Terms from this one on have the run's current limits. */
    private readonly firstTerm: number,
    /** Entries of earlier terms count only below these ids, one for each island, from which the run goes on. */
    private readonly settled: number[],
  ) {
    this.survey = new Survey(outline.settings.islands, false);
    this.merge = new Merge(outline, this.survey);
  }

  /** `record` is that of a run that is going on, or as it was stored to start or resume one. */
  static async open(repository: RunRepository, record: RunRecord): Promise<LiveHistory> {
    const { name, checkpoints, fencingToken, supervisor } = record;
    const checkpoint = await repository.checkpoint(name, checkpoints, () => {});
    const settled = checkpoint?.islands.map(({ states }) => states[0]?.tally.evaluations ?? 0) ?? [];
    const firstTerm = (fencingToken + (supervisor ? 0 : 1)) * TERMS_A_SUPERVISOR;
    return new LiveHistory(repository, await repository.outline(record), firstTerm, settled);
  }

  /** Gives the rows that are new, for the run's latest record. After a store's error it can be called again. */
  async poll(record: RunRecord, onRow: (row: HistoryRow) => void): Promise<void> {
    if (record.state === "finished") return await this.finish(record, onRow);
    const { survey, merge } = this;
    const { islands, migrationInterval } = this.outline.settings;
    // A lone island judges its own stop rules, and so never runs ahead of the result.
    const last = islands === 1 ? undefined : (record.status?.judgedEpoch ?? 0) * migrationInterval;
    const drain = (): void => {
      for (const row of merge.drain((_, from) => from, last)) onRow(row);
    };
    this.surveyed ??= await survey.noteAll(this.repository.store, record.name);
    for await (const { entries, after } of scoresIn(this.repository.store, record.name, this.position)) {
      for (const entry of entries) {
        if (entry.kind !== "search") continue;
        if (after > this.surveyed) survey.note(entry);
        merge.offer(entry, entry.term >= this.firstTerm ? Number.POSITIVE_INFINITY : (this.settled[entry.island] ?? 0));
      }
      this.position = after;
      drain();
    }
    drain();
  }

  private async finish(record: RunRecord, onRow: (row: HistoryRow) => void): Promise<void> {
    let seen = 0;
    for await (const page of (await History.open(this.repository, record)).pages(this.merge.given)) {
      for (const row of page) {
        if (seen++ < this.rest) continue;
        this.rest++;
        onRow(row);
      }
    }
  }
}
