/** A thread that is not stuck ends an overdue evaluation itself, at most this long after the deadline. */
const GRACE_MS = 200;

const sharedClock = (): number => Number(process.hrtime.bigint()) / 1e6;

/**
 * A watch cell names the evaluation that a worker is making, in shared memory. The node can still read it when the
 * worker has hung or died.
 */
export class WatchCell {
  private readonly values: Float64Array;

  constructor(readonly memory = new SharedArrayBuffer(24)) {
    this.values = new Float64Array(memory);
  }

  write(task: number, index: number, deadline: number): void {
    const { values } = this;
    values[2] = Number.isFinite(deadline) ? sharedClock() + deadline - performance.now() : 0;
    values[0] = task;
    values[1] = index;
  }

  get culprit(): { task: number; index: number } {
    return { task: this.values[0], index: this.values[1] };
  }

  get overdue(): boolean {
    const deadline = this.values[2];
    return deadline > 0 && sharedClock() > deadline + GRACE_MS;
  }
}
