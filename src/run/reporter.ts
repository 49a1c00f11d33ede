import { Batch } from "../evaluation/batch.js";
import type { RequestHandler } from "../evaluation/handler.js";
import type { Request } from "../evaluation/request.js";
import { type Outline, outlineOf, type Plan } from "../problem/plan.js";
import { type HistoryRow, historyRow } from "../result/history.js";

/** The scorer began the first genomes of a batch at these times. */
type StartTimes = number[];

/** Gives `onEvaluation` the rows of a search in this thread, each as soon as all before it have been given. */
export class Reporter {
  /** These batches have rows still to give, from the index `next` on. The oldest comes first. */
  private readonly queue: { batch: Batch; next: number }[] = [];
  private readonly queued = new WeakSet<Batch>();
  private readonly starts = new WeakMap<Batch, StartTimes>();
  /** A row's times wait here under the row's id until it is given. */
  private readonly times = new Map<number, { seconds: number; endedAt: number }>();
  /** The scorer begins a genome right after it is served, or after the genome before has ended. */
  private lastEvent = 0;

  private readonly outline: Outline;
  private readonly together: boolean;

  constructor(
    plan: Plan,
    private readonly onEvaluation: (row: HistoryRow) => void,
  ) {
    this.outline = outlineOf(plan);
    this.together = !plan.problem.fitness;
  }

  /** The search will take in this request's evaluations next. */
  expect(request: Request): void {
    if (!(request instanceof Batch) || this.queued.has(request)) return;
    this.queued.add(request);
    this.queue.push({ batch: request, next: 0 });
  }

  /** Wraps the scorer to time its evaluations. It goes behind the cache, so that it sees only those that take time. */
  timing(scorer: RequestHandler): RequestHandler {
    const serve = (request: Request): void => {
      this.lastEvent = performance.now();
      if (request instanceof Batch && !this.starts.has(request)) this.time(request);
      scorer.serve(request);
      if (request instanceof Batch) this.noteStarts(request);
    };
    return {
      serve,
      abort: () => scorer.abort(),
      get full() {
        return scorer.full;
      },
    };
  }

  /** Gives the rows that are due. At the end of a search that was interrupted, `pastGaps` gives all that were scored. */
  flush(pastGaps = false): void {
    const { queue } = this;
    for (; queue.length > 0; queue.shift()) {
      const head = queue[0];
      for (; head.next < head.batch.end; head.next++) {
        if (head.batch.has(head.next)) this.give(head.batch, head.next);
        else if (!pastGaps) break;
      }
      if (head.next < head.batch.count && !pastGaps) break;
      // The run ends at a fatal failure, and nothing after that counts.
      if (head.batch.end < head.batch.count) return;
    }
  }

  private time(batch: Batch): void {
    const { onEntry } = batch;
    this.starts.set(batch, []);
    batch.onEntry = (index) => {
      const began = this.noteStarts(batch)[index];
      this.lastEvent = performance.now();
      // One call of `fitnessBatch` begins all genomes at once, and each has an equal share of its time.
      const seconds = (this.lastEvent - began) / 1000 / (this.together ? batch.count : 1);
      this.times.set(this.rowId(batch, index), { seconds, endedAt: Date.now() });
      onEntry?.(index);
    };
  }

  private noteStarts(batch: Batch): StartTimes {
    const starts = this.starts.get(batch) as StartTimes;
    while (starts.length < batch.started) starts.push(this.lastEvent);
    return starts;
  }

  private rowId(batch: Batch, index: number): number {
    return batch.idOf(index) * this.outline.settings.islands + batch.island;
  }

  private give(batch: Batch, index: number): void {
    const id = this.rowId(batch, index);
    const { seconds, endedAt } = this.times.get(id) ?? { seconds: 0, endedAt: Date.now() };
    this.times.delete(id);
    const { island, generation } = batch;
    const origin = { island, generation, node: null, worker: 0, seconds, endedAt };
    this.onEvaluation(historyRow(this.outline, batch.evaluation(index), batch.genome(index), origin));
  }
}
