const FIRST_WAIT_MS = 1000;
/** After two suspicious answers little doubt is left, so no further trial is made that would take longer than this. */
const LONGEST_RETRIAL_MS = 3000;
/** The input is closed by this share of the timeout, so that a buffered answer still arrives in time. */
const SHARE_OF_TIMEOUT = 0.9;
const NEVER = Number.POSITIVE_INFINITY;

/**
 * Tells a program that buffers its output from one that is slow. Until the program has once answered with its input
 * open, the input is closed after a wait, which makes it flush. A slow program answers in its own time, and the next
 * wait is twice that time. Only a program that buffers answers right after the closing, again and again.
 */
export class FlushDetector {
  private nextWaitMs: number;
  private suspiciousAnswers = 0;
  private quitsOnClosing = false;

  constructor(private timeoutMs: number) {
    this.nextWaitMs = Math.min(FIRST_WAIT_MS, timeoutMs / 8);
  }

  /** Says how long to wait before closing the input, when `spentMs` of the evaluation have passed. */
  waitMs(spentMs: number): number {
    if (this.fits(spentMs)) return this.nextWaitMs;
    // With no time for a fair trial, closing only serves to get the score out.
    return this.nextWaitMs === NEVER || this.quitsOnClosing ? NEVER : SHARE_OF_TIMEOUT * this.timeoutMs - spentMs;
  }

  /**
   * Tells whether to send the same genome again. A trial with another genome could mislead, as it may just be slower.
   */
  wantsRetrial(spentMs: number): boolean {
    return this.suspiciousAnswers > 0 && this.fits(spentMs);
  }

  get isBuffering(): boolean {
    return this.suspiciousAnswers >= 2 && (this.nextWaitMs > LONGEST_RETRIAL_MS || !this.fits(0));
  }

  answeredWithInputOpen(): void {
    this.nextWaitMs = NEVER;
    this.suspiciousAnswers = 0;
  }

  answeredAfterClosing(waitedMs: number, answerMs: number): void {
    const suspicious = waitedMs >= this.nextWaitMs && answerMs - waitedMs < 100 + waitedMs / 10;
    this.suspiciousAnswers = suspicious ? this.suspiciousAnswers + 1 : 0;
    this.nextWaitMs = 2 * answerMs;
  }

  /** Notes that the program quit without an answer. Some programs drop their work when their input closes. */
  quitAfterClosing(afterMs: number): void {
    this.quitsOnClosing = true;
    this.suspiciousAnswers = 0;
    this.nextWaitMs = 4 * afterMs;
  }

  /** Learns the timeout from an aborted evaluation, since one that is given to `optimize` is not known in advance. */
  timedOut(afterMs: number): void {
    if (this.nextWaitMs === NEVER || this.timeoutMs < NEVER || afterMs < 100) return;
    this.timeoutMs = afterMs;
    this.suspiciousAnswers = 0;
    this.nextWaitMs = Math.min(FIRST_WAIT_MS, afterMs / 8);
  }

  private fits(spentMs: number): boolean {
    return spentMs + this.nextWaitMs < SHARE_OF_TIMEOUT * this.timeoutMs;
  }
}
