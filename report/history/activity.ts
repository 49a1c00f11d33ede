import type { HistoryRow } from "../../src/result/history.js";

/** Up to this many evaluations are kept one by one. */
const MOST_SPANS = 2000;
const MOST_BINS = 240;
const FIRST_BIN_MS = 1 / 16;

export interface Worker {
  node: string;
  worker: number;
  /** This maps the number of a bin of time to the milliseconds that the worker spent evaluating in it. */
  busy: Map<number, number>;
  /** Quick evaluations share one end time, so they are laid out backwards from it, and have reached `from`. */
  batch: { end: number; from: number };
}

/** One evaluation took this time, in milliseconds from an arbitrary start. */
export interface Span {
  worker: Worker;
  from: number;
  to: number;
  id: number;
  outcome: "scored" | "improved" | "failed";
}

/** Records when each worker was evaluating. Bins widen as the run goes on, and a time when nobody worked takes none. */
export class Activity {
  /** This is undefined once there are too many. */
  spans: Span[] | undefined = [];
  binMs = FIRST_BIN_MS;
  bins = new Set<number>();
  readonly nodes = new Map<string, Map<number, Worker>>();
  private origin: number | undefined = undefined;

  get workers(): Worker[] {
    return [...this.nodes.values()].flatMap((workers) => [...workers.values()]);
  }

  add({ node, worker: index, seconds, endedAt, id }: HistoryRow, outcome: Span["outcome"]): void {
    if (node === null || !(seconds >= 0 && Number.isFinite(seconds + endedAt))) return;
    const worker = this.workerAt(node, index);
    this.origin ??= endedAt;
    const end = endedAt - this.origin;
    const to = worker.batch.end === end ? worker.batch.from : end;
    const from = to - 1000 * seconds;
    worker.batch.end = end;
    worker.batch.from = from;
    if (this.spans && this.spans.push({ worker, from, to, id, outcome }) > MOST_SPANS) this.spans = undefined;
    while (to - from > MOST_BINS * this.binMs || this.bins.size > MOST_BINS) this.widen();
    const { binMs } = this;
    for (let bin = Math.floor(from / binMs); bin * binMs <= to; bin++) {
      const before = worker.busy.get(bin);
      if (before === undefined) this.bins.add(bin);
      worker.busy.set(bin, (before ?? 0) + Math.min(to, (bin + 1) * binMs) - Math.max(from, bin * binMs));
    }
  }

  private workerAt(node: string, worker: number): Worker {
    const known = this.nodes.get(node)?.get(worker);
    if (known) return known;
    const made = { node, worker, busy: new Map(), batch: { end: Number.NaN, from: 0 } };
    this.nodes.set(node, (this.nodes.get(node) ?? new Map()).set(worker, made));
    return made;
  }

  private widen(): void {
    this.binMs *= 2;
    this.bins = new Set([...this.bins].map((bin) => Math.floor(bin / 2)));
    for (const worker of this.workers) {
      const busy = new Map<number, number>();
      for (const [bin, ms] of worker.busy) busy.set(Math.floor(bin / 2), (busy.get(Math.floor(bin / 2)) ?? 0) + ms);
      worker.busy = busy;
    }
  }
}
