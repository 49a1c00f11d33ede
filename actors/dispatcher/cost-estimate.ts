// These are rules of thumb. They decide how fast a run goes, and never what it finds.

/** Sending a task and its answer takes about this long. */
const MESSAGE_MS = 0.5;
/** Where there is work enough for all, a task should take this long, so that its messages are a small part of it. */
const SHORTEST_TASK_MS = 2;
/** A task should take at most this long, so that little waits behind an evaluation that turns out to be slow. */
const LONGEST_TASK_MS = 40;
/**
 * All tasks pass through one master, so with many evaluators a task may take this many times as long as a message to each
 * of them. It still ends within the second of these times, for which a pause may have to wait.
 */
const ROUNDS_A_TASK = 10;
const LONGEST_TASK_OF_MANY_MS = 2000;
/** Among many evaluators, up to this share may seem slow by chance. */
const STRAY_SHARE = 1 / 20;
/** Evaluations are even if they typically differ from their mean by less than this share of it. */
const EVEN = 0.15;
/** Beside an evaluation that takes longer than this, the time between two tasks does not count. */
const QUICK_MS = 200;

/** Keeps a moving average of the time that an evaluation takes, and of how much that varies. */
export class CostEstimate {
  samples = 0;
  meanMs = 0;
  longestMs = 0;
  private deviationMs = 0;

  add(ms: number): void {
    const weight = Math.max(0.1, 1 / ++this.samples);
    if (this.samples > 1) this.deviationMs += weight * (Math.abs(ms - this.meanMs) - this.deviationMs);
    this.meanMs += weight * (ms - this.meanMs);
    this.longestMs = Math.max(this.longestMs, ms);
  }

  /** Fewer genomes than this are not worth a message of their own, even while evaluators are idle. */
  get leastChunk(): number {
    return this.samples === 0 ? 1 : Math.max(1, Math.floor(MESSAGE_MS / Math.max(1e-5, this.meanMs)));
  }

  get quick(): boolean {
    return this.samples >= 4 && this.meanMs < QUICK_MS;
  }

  /** This many genomes make a task just long enough to be worth its messages. */
  get shortChunk(): number {
    return this.samples === 0 ? 1 : Math.max(1, Math.floor(SHORTEST_TASK_MS / Math.max(1e-5, this.meanMs)));
  }

  /** Gives the most genomes that one task should hold, where `each` are the costs on the evaluators. */
  chunk(each: CostEstimate[]): number {
    if (this.samples === 0) return 1;
    const laggards = each.filter((cost) => cost.lagsBehind(this)).length;
    const even = this.samples >= 4 && this.deviationMs < EVEN * this.meanMs && laggards <= STRAY_SHARE * each.length;
    const ofManyMs = Math.min(LONGEST_TASK_OF_MANY_MS, ROUNDS_A_TASK * MESSAGE_MS * each.length);
    const longestMs = Math.max(LONGEST_TASK_MS, ofManyMs);
    return even ? Math.max(1, Math.floor(longestMs / Math.max(1e-5, this.meanMs))) : this.shortChunk;
  }

  /** This evaluator is too slow for a task that is sized for `all`. */
  lagsBehind(all: CostEstimate): boolean {
    return this.meanMs > (1 + 2 * EVEN) * all.meanMs;
  }
}
