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
  readonly count: number;
  /** Each island's rows from before the last local search have ids below its number here. */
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
    this.finalIds = this.findFinalIds();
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

  /** A run that was cut short has gaps among its last ids. In any other a gap is a loss, which later rows must not fill. */
  private get cutShort(): boolean {
    return this.result?.stop === "time" || this.result?.stop === "stopped";
  }

  /** A run that was resumed and ended again at once may have no last local search, though its journal has the old one. */
  private findFinalIds(): number[] {
    const { final } = this.survey;
    const ids = [...(final?.ids ?? [])].sort((a, b) => a - b);
    if (!final || !this.result) return ids;
    const { evaluations } = this.result.islands[final.island];
    if (!this.cutShort) return ids.filter((id) => id < evaluations);
    return this.firstRows(final.island, ids[0], evaluations).count < evaluations ? ids : [];
  }

  /** Leaves out what the island did beyond the run's end, and says how many rows of the search it has then. */
  private findEnd(island: number): number {
    const { survey, result } = this;
    const finalIds = survey.final?.island === island ? this.finalIds : [];
    const most = result ? result.islands[island].evaluations - finalIds.length : Number.POSITIVE_INFINITY;
    const bound = Math.min(finalIds[0] ?? Number.POSITIVE_INFINITY, this.cutShort ? Number.POSITIVE_INFINITY : most);
    const { count, end } = this.firstRows(island, bound, most);
    this.ends[island] = end;
    return count;
  }

  /** Counts up to `most` of the island's rows with ids below `bound`, and gives the id after the last of them. */
  private firstRows(island: number, bound: number, most: number): { count: number; end: number } {
    const { survey } = this;
    let [count, end] = [0, 0];
    for (let id = survey.nextId(island, 0); id < bound && count < most; id = survey.nextId(island, end)) {
      count++;
      end = id + 1;
    }
    return { count, end };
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
