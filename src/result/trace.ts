import type { Statistics } from "./statistics.js";

/** These events happened on an island since its row before. A gain is never negative. */
export interface Events {
  migrants: number;
  /** The migrants improved the island's best score by this much. */
  migrantGain: number;
  localSearches: number;
  /** The local searches improved the individuals that they started from by this much. */
  localGain: number;
}

export interface TraceRow extends Statistics, Events {
  island: number;
  generation: number;
  /** The island itself has made this many evaluations so far. */
  evaluations: number;
}

/** A row is kept as this many numbers, with NaN for null: generation, evaluations, six statistics, four events. */
const WIDTH = 12;
const STATISTICS_AT = 2;
const EVENTS_AT = 8;

export function noEvents(): Events {
  return { migrants: 0, migrantGain: 0, localSearches: 0, localGain: 0 };
}

export function unpackTrace(island: number, cells: Float64Array): TraceRow[] {
  return Array.from({ length: cells.length / WIDTH }, (_, row) => {
    const at = row * WIDTH;
    const statistic = (i: number): number | null =>
      Number.isNaN(cells[at + STATISTICS_AT + i]) ? null : cells[at + STATISTICS_AT + i];
    return {
      island,
      generation: cells[at],
      evaluations: cells[at + 1],
      best: statistic(0),
      mean: statistic(1),
      median: statistic(2),
      q1: statistic(3),
      q3: statistic(4),
      worst: statistic(5),
      migrants: cells[at + EVENTS_AT],
      migrantGain: cells[at + EVENTS_AT + 1],
      localSearches: cells[at + EVENTS_AT + 2],
      localGain: cells[at + EVENTS_AT + 3],
    };
  });
}

export interface TraceState {
  cells: Float64Array;
  stride: number;
  /** No row holds these events yet. */
  pending: Events;
}

/**
 * Keeps an island's statistics by generation, in bounded memory. When it is full, every other row goes. Early
 * generations, where a search changes fastest, are thinned less. Which rows remain depends on the number of generations
 * alone.
 */
export class Trace {
  private readonly capacity: number;
  /** Each doubling of the generation count keeps at least 2 to the power of this many rows. */
  private readonly detail: number;
  /** A cell is written once and never changed, so that a saved state can share the array. */
  private cells: Float64Array;
  private used: number;
  private stride: number;
  private pending: Events;

  constructor(islands: number, state?: TraceState) {
    this.capacity = Math.max(128, Math.min(2048, Math.floor(65_536 / islands)));
    this.detail = Math.floor(Math.log2(this.capacity / 64));
    this.cells = state?.cells.slice() ?? new Float64Array(0);
    this.used = this.cells.length;
    this.stride = state?.stride ?? 1;
    this.pending = { ...(state?.pending ?? noEvents()) };
  }

  keeps(generation: number): boolean {
    if (generation % this.stride === 0) return true;
    if (generation >= 2 ** 31) return false;
    const coarseness = Math.max(0, 31 - Math.clz32(generation) - this.detail);
    return (generation & ((1 << coarseness) - 1)) === 0;
  }

  /** Adds the events to those that the next row will hold. */
  note(events: Events): void {
    const { pending } = this;
    pending.migrants += events.migrants;
    pending.migrantGain += events.migrantGain;
    pending.localSearches += events.localSearches;
    pending.localGain += events.localGain;
  }

  /** The row's own events must be noted already. */
  add(row: TraceRow): void {
    this.write(row);
    while (this.used > this.capacity * WIDTH) this.thin();
  }

  private write(row: TraceRow): void {
    if (this.used === this.cells.length) {
      const larger = new Float64Array(2 * this.used + WIDTH);
      larger.set(this.cells);
      this.cells = larger;
    }
    const { cells, pending } = this;
    let at = this.used;
    cells[at++] = row.generation;
    cells[at++] = row.evaluations;
    cells[at++] = row.best ?? Number.NaN;
    cells[at++] = row.mean ?? Number.NaN;
    cells[at++] = row.median ?? Number.NaN;
    cells[at++] = row.q1 ?? Number.NaN;
    cells[at++] = row.q3 ?? Number.NaN;
    cells[at++] = row.worst ?? Number.NaN;
    cells[at++] = pending.migrants;
    cells[at++] = pending.migrantGain;
    cells[at++] = pending.localSearches;
    cells[at++] = pending.localGain;
    this.used = at;
    this.pending = noEvents();
  }

  private thin(): void {
    const rows = unpackTrace(0, this.cells.subarray(0, this.used));
    const { pending } = this;
    this.stride *= 2;
    this.cells = new Float64Array((this.capacity + 1) * WIDTH);
    this.used = 0;
    this.pending = noEvents();
    for (const row of rows) {
      this.note(row);
      if (this.keeps(row.generation)) this.write(row);
    }
    this.note(pending);
  }

  /** The cells end on `last`, whether or not its generation is one that is kept. That row takes all events left. */
  endingOn(last: TraceRow): Float64Array {
    const ending = new Trace(1, this.save());
    const lastKept = ending.cells.subarray(Math.max(0, ending.used - WIDTH));
    if (lastKept[0] === last.generation) {
      ending.note(unpackTrace(0, lastKept)[0]);
      ending.used -= WIDTH;
    }
    ending.write(last);
    return ending.cells.slice(0, ending.used);
  }

  save(): TraceState {
    return { cells: this.cells.subarray(0, this.used), stride: this.stride, pending: { ...this.pending } };
  }
}
