import { RunError } from "../../src/errors.js";
import type { Outline } from "../../src/problem/plan.js";
import type { HistoryRow } from "../../src/result/history.js";
import type { Result } from "../../src/result/result.js";
import type { RunRecord } from "../store/record.js";
import type { RunRepository } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { rowOf, scoresIn, type Waiting, waitingIn } from "./entries.js";
import { Merge } from "./merge.js";
import { Survey } from "./survey.js";

/** Rows are handed on at most this many at a time. */
const PAGE_ROWS = 1000;

/** A history is the evaluations that a run's journal held when it was opened. It can be read any number of times. */
export class History {
  /** This is the number of rows. */
  readonly count: number;
  /** Each island's rows of the search have ids below this. */
  private readonly ends: number[] = [];
  private readonly finalIds: number[];

  private constructor(
    private readonly store: Store,
    readonly record: RunRecord,
    readonly outline: Outline,
    /** A run has a result once it has finished. */
    readonly result: Result | undefined,
    readonly survey: Survey,
    private readonly endPosition: number,
  ) {
    const { final } = survey;
    const spent = (final && result?.islands[final.island].evaluations) ?? Number.POSITIVE_INFINITY;
    this.finalIds = [...(final?.ids ?? [])].filter((id) => id < spent).sort((a, b) => a - b);
    this.count = this.finalIds.length;
    for (let island = 0; island < outline.settings.islands; island++) this.count += this.findEnd(island);
  }

  /** Reads the journal once, to learn which of its entries count. */
  static async open(repository: RunRepository, record: RunRecord): Promise<History> {
    const { store } = repository;
    const outline = await repository.outline(record);
    const result = record.state === "finished" ? await repository.result(record) : undefined;
    const survey = new Survey(outline.settings.islands, !result);
    return new History(store, record, outline, result, survey, await survey.noteAll(store, record.name));
  }

  /** Gives the rows in their order, a page at a time. Rows of the search below an island's id in `from` are left out. */
  async *pages(from?: readonly number[]): AsyncGenerator<HistoryRow[]> {
    const { outline, survey, ends, finalIds, record } = this;
    const merge = new Merge(outline, survey, from);
    const finals = new Map<number, Waiting>();
    const nextId = (island: number, least: number): number => {
      const id = least < ends[island] ? survey.nextId(island, least) : least;
      return id < ends[island] ? id : Number.POSITIVE_INFINITY;
    };
    if (this.count === 0) return;
    for await (const { entries, after } of scoresIn(this.store, record.name, 0)) {
      for (const entry of entries) {
        if (entry.kind !== "final") merge.offer(entry, ends[entry.island]);
        else if (entry.term === survey.final?.term)
          for (const [id, waiting] of waitingIn(entry, () => true)) finals.set(id, waiting);
      }
      yield* paged(merge.drain(nextId));
      if (after >= this.endPosition) break;
    }
    if (merge.given.some((id, island) => id < ends[island]) || finalIds.some((id) => !finals.has(id)))
      throw new RunError(`the journal of run ${record.name} was removed while it was being read`);
    yield* paged(finalIds.map((id) => rowOf(outline, finals.get(id) as Waiting)));
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<HistoryRow> {
    for await (const page of this.pages()) yield* page;
  }

  /** Leaves out what the island did beyond the run's end, and says how many rows of the search it has then. */
  private findEnd(island: number): number {
    const { survey, result } = this;
    const finalIds = survey.final?.island === island ? this.finalIds : [];
    const most = result ? result.islands[island].evaluations - finalIds.length : Number.POSITIVE_INFINITY;
    // A run that was cut short has gaps among its last ids. Any other gap is a loss, which later rows must not fill.
    const cutShort = result?.stop === "time" || result?.stop === "stopped";
    const bound = cutShort ? Number.POSITIVE_INFINITY : Math.min(most, finalIds[0] ?? most);
    let [count, end] = [0, 0];
    for (let id = survey.nextId(island, 0); id < bound && count < most; id = survey.nextId(island, end)) {
      count++;
      end = id + 1;
    }
    this.ends[island] = end;
    return count;
  }
}

function* paged(rows: Iterable<HistoryRow>): Generator<HistoryRow[]> {
  let page: HistoryRow[] = [];
  for (const row of rows) {
    if (page.push(row) < PAGE_ROWS) continue;
    yield page;
    page = [];
  }
  if (page.length > 0) yield page;
}
