const FIRST_PATIENCE_MS = 1000;
/** A longer wait is not worth the little doubt that two strikes leave. */
const LONGEST_RETRIAL_MS = 3000;
/** The input must close in time for a held answer to beat the timeout. */
const SHARE_OF_TIMEOUT = 0.9;
const NEVER = Number.POSITIVE_INFINITY;

/**
 * Tells a program that holds its answers back from one that is slow. Until it has answered unprompted, its input is
 * closed when patience runs out, which makes it flush. A slow program answers in its own time, and the next patience
 * is twice that. Only one that holds back answers right upon the closing, again and again.
 */
export class FlushDetector {
  private wanted: number;
  private strikes = 0;
  private quitsOnClosing = false;

  constructor(private timeoutMs: number) {
    this.wanted = Math.min(FIRST_PATIENCE_MS, timeoutMs / 8);
  }

  /** How long to wait before closing the input, with `spentMs` of the evaluation gone. */
  patience(spentMs: number): number {
    if (this.fits(spentMs)) return this.wanted;
    // With no time for a fair trial, closing only serves to get the score out.
    return this.wanted === NEVER || this.quitsOnClosing ? NEVER : SHARE_OF_TIMEOUT * this.timeoutMs - spentMs;
  }

  /** Whether there is time to ask for the same genome again, which rules out that the next is just slower. */
  wantsRetrial(spentMs: number): boolean {
    return this.strikes > 0 && this.fits(spentMs);
  }

  get guilty(): boolean {
    return this.strikes >= 2 && (this.wanted > LONGEST_RETRIAL_MS || !this.fits(0));
  }

  answeredUnprompted(): void {
    this.wanted = NEVER;
    this.strikes = 0;
  }

  answeredAfterClosing(patienceMs: number, answerMs: number): void {
    const struck = patienceMs >= this.wanted && answerMs - patienceMs < 100 + patienceMs / 10;
    this.strikes = struck ? this.strikes + 1 : 0;
    this.wanted = 2 * answerMs;
  }

  /** Some programs drop their work when their input closes. */
  quitAfterClosing(afterMs: number): void {
    this.quitsOnClosing = true;
    this.strikes = 0;
    this.wanted = 4 * afterMs;
  }

  /** A timeout that is given to `optimize` shows only when it strikes. */
  timedOut(afterMs: number): void {
    if (this.wanted === NEVER || this.timeoutMs < NEVER || afterMs < 100) return;
    this.timeoutMs = afterMs;
    this.strikes = 0;
    this.wanted = Math.min(FIRST_PATIENCE_MS, afterMs / 8);
  }

  private fits(spentMs: number): boolean {
    return spentMs + this.wanted < SHARE_OF_TIMEOUT * this.timeoutMs;
  }
}
