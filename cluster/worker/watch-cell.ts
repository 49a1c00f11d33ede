import { readSync, writeSync } from "node:fs";

/** A thread that is not stuck ends an overdue evaluation itself, at most this long after the deadline. */
const GRACE_MS = 200;

/** A worker in a process of its own has its cell in the file with this descriptor. */
export const CELL_DESCRIPTOR = 4;

const sharedClock = (): number => Number(process.hrtime.bigint()) / 1e6;

/**
 * A watch cell names the evaluation that a worker is making, in shared memory. The node can still read it when the
 * worker has hung or died.
 */
export class WatchCell {
  private readonly values: Float64Array;

  /** Processes share no memory, so with `file` every write and read also goes through that descriptor. */
  constructor(
    readonly memory = new SharedArrayBuffer(24),
    private readonly file?: number,
  ) {
    this.values = new Float64Array(memory);
  }

  write(task: number, index: number, deadline: number): void {
    const { values } = this;
    values[2] = Number.isFinite(deadline) ? sharedClock() + deadline - performance.now() : 0;
    values[0] = task;
    values[1] = index;
    if (this.file !== undefined) writeSync(this.file, values, 0, values.byteLength, 0);
  }

  get culprit(): { task: number; index: number } {
    const [task, index] = this.read();
    return { task, index };
  }

  get overdue(): boolean {
    const deadline = this.read()[2];
    return deadline > 0 && sharedClock() > deadline + GRACE_MS;
  }

  private read(): Float64Array {
    const { file, values } = this;
    if (file !== undefined) readSync(file, values, 0, values.byteLength, 0);
    return values;
  }
}
