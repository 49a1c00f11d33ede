import { rowOf, scoresIn, waitingIn } from "../../cluster/history/entries.js";
import { History } from "../../cluster/history/read.js";
import { whatIsMissing } from "../../cluster/history/select.js";
import { Survey } from "../../cluster/history/survey.js";
import type { RunRecord } from "../../cluster/store/record.js";
import type { RunRepository } from "../../cluster/store/runs.js";
import { messageOf } from "../../src/errors.js";
import type { Outline } from "../../src/problem/plan.js";
import { Digest } from "./digest.js";

export interface HistoryView {
  digest: Digest;
  /** This says why some or all of the run's evaluations are not in the digest. */
  missing?: string;
}

/** Reads all of a run's history, in the search's order. */
export async function readHistory(repository: RunRepository, record: RunRecord): Promise<HistoryView> {
  const history = await History.open(repository, record);
  const digest = new Digest(history.outline);
  for await (const page of history.pages()) for (const row of page) digest.add(row);
  return { digest, missing: whatIsMissing(history) };
}

/**
 * Follows a run's history. While the run goes on, it reads only what is new, and takes the evaluations as they end, since
 * the search's order would hold them back behind a slow one. Once the run has stopped it reads them in that order, once.
 */
export class HistoryFollower {
  view: HistoryView;
  private live: { digest: Digest; survey: Survey; position: number } | undefined = undefined;
  /** The view is complete for a record with this state and result. */
  private settled: string | undefined = undefined;
  private reading: Promise<void> | undefined = undefined;

  constructor(
    private readonly repository: RunRepository,
    private readonly outline: Outline,
  ) {
    this.view = { digest: new Digest(outline) };
  }

  /** Brings the view up to date, or joins the update that is under way. */
  update(record: RunRecord): Promise<void> {
    this.reading ??= (record.state === "running" ? this.readNew(record) : this.readAll(record))
      .catch((error) => {
        this.view = { ...this.view, missing: `history cannot be read: ${messageOf(error)}` };
      })
      .finally(() => {
        this.reading = undefined;
      });
    return this.reading;
  }

  private async readAll(record: RunRecord): Promise<void> {
    const version = [record.state, record.result, record.fencingToken].join();
    if (version === this.settled) return;
    this.view = await readHistory(this.repository, record);
    this.settled = version;
  }

  private async readNew({ name }: RunRecord): Promise<void> {
    const { outline } = this;
    this.live ??= { digest: new Digest(outline), survey: new Survey(outline.settings.islands, true), position: 0 };
    const { live } = this;
    this.view = { digest: live.digest };
    this.settled = undefined;
    for await (const { entries, after } of scoresIn(this.repository.store, name, live.position)) {
      for (const entry of entries) {
        // The last local search reuses ids, and is dropped if the run is resumed.
        if (entry.kind === "final") continue;
        const isNew = (id: number): boolean => live.survey.rankAt(entry.island, id) === Number.NEGATIVE_INFINITY;
        for (const [, waiting] of waitingIn(entry, isNew)) live.digest.add(rowOf(outline, waiting));
        live.survey.note(entry);
      }
      live.position = after;
    }
  }
}
