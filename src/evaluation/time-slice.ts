const LONGEST_STRIDE = 16;
/** The stride may grow while the evaluations between two readings of the clock take less than this. */
const BRISK_MS = 0.1;
/** An evaluation that takes this long is always worth storing, so the clock is read at once after it. */
export const COSTLY_MS = 5;
/**
 * Quick evaluations may be mixed with slow ones, so the stride grows only after this many readings with no slow one.
 */
const CALM_LOOKS = 500;

/** Says when a slice of time is used up, without reading the clock after every cheap evaluation. */
export class TimeSlice {
  /** The scorer makes this many evaluations between two calls of `check`. */
  stride = 1;
  due = false;
  private lastLook = 0;
  private deadline = 0;
  private calmLooks = 0;

  constructor(private readonly clock: () => number) {}

  begin(milliseconds: number): void {
    this.lastLook = this.clock();
    this.deadline = this.lastLook + milliseconds;
    this.due = false;
  }

  /** Gives the time at which the clock was last read. */
  get now(): number {
    return this.lastLook;
  }

  /** Reads the clock after work that was no evaluation. */
  look(): void {
    this.lastLook = this.clock();
    this.due = this.lastLook >= this.deadline;
  }

  check(): boolean {
    const now = this.clock();
    const elapsed = now - this.lastLook;
    this.calmLooks = elapsed < COSTLY_MS ? Math.min(CALM_LOOKS, this.calmLooks + 1) : 0;
    this.stride = elapsed < BRISK_MS && this.calmLooks === CALM_LOOKS ? Math.min(LONGEST_STRIDE, 2 * this.stride) : 1;
    this.lastLook = now;
    this.due = now >= this.deadline;
    return this.due;
  }
}
