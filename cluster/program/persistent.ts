import { show } from "../../src/errors.js";
import { Fault } from "../../src/failure.js";
import type { FitnessContext } from "../../src/problem/problem.js";
import { Conversation } from "./conversation.js";
import { FlushDetector } from "./flush-detector.js";
import type { Lane } from "./pool.js";
import { readScore, unreadable } from "./score.js";
import type { Site } from "./spawn.js";

const NO_FLUSH =
  "program answers only when its input is closed, so it does not flush: it must read one line, print one line and " +
  "flush, as with print(score, flush=True) in Python, flush(stdout()) in R or fflush(stdout) in C";

const SHORTEST_PAUSE_MS = 5;
const LONGEST_EARLY_PAUSE_MS = 100;
/** Beyond the early ones, pauses take this share of the time. */
const PAUSE_SHARE = 0.01;
const SUSPICIOUS_SILENCE_MS = 3000;

/** Keeps the program up, and has it answer a line with a line. */
export class PersistentLane implements Lane {
  private conversation: Conversation | undefined;
  private readonly probation: FlushDetector;
  private began = 0;
  private lastPause = performance.now();
  private warned = false;

  constructor(
    private readonly site: Site,
    private readonly timeoutMs: number,
  ) {
    this.probation = new FlushDetector(timeoutMs);
  }

  abort(): void {
    this.probation.timedOut(this.spent);
    this.dismiss();
  }

  async score(line: string, { signal }: FitnessContext): Promise<number> {
    this.began = performance.now();
    for (;;) {
      this.conversation ??= new Conversation(this.site);
      const { execution } = this.conversation;
      execution.holdProcess(true);
      const score = await this.ask(this.conversation, line, signal).finally(() => execution.holdProcess(false));
      if (score !== undefined) return score;
      signal.throwIfAborted();
    }
  }

  private get spent(): number {
    return performance.now() - this.began;
  }

  /** Undefined means that the genome must be put to a new start of the program. */
  private async ask(conversation: Conversation, line: string, signal: AbortSignal): Promise<number | undefined> {
    this.refuseExtraLine(conversation);
    const asked = performance.now();
    const patience = this.probation.patience(this.spent);
    conversation.say(line);
    const closed = !(await conversation.listen(patience));
    if (closed) {
      conversation.closeInput();
      await conversation.listen();
    }
    // By now the lane may be another genome's.
    signal.throwIfAborted();
    const tookMs = performance.now() - asked;
    const answer = conversation.unread.shift();
    if (answer === undefined) return this.died(conversation, closed, tookMs);
    const score = readScore(answer);
    if (score === undefined) {
      // Its real answer may be yet to come, and would go to the next genome.
      this.dismiss();
      throw conversation.execution.fault(unreadable(answer));
    }
    if (closed) return this.judge(score, patience, tookMs);
    this.probation.answeredUnprompted();
    const pause = this.pauseAfter(++conversation.answers, tookMs);
    if (pause > 0) await conversation.listen(pause);
    signal.throwIfAborted();
    this.refuseExtraLine(conversation);
    return score;
  }

  private died({ execution, answers, trouble }: Conversation, closed: boolean, tookMs: number): undefined {
    this.dismiss();
    if (closed) {
      this.probation.quitAfterClosing(tookMs);
      if (tookMs > SUSPICIOUS_SILENCE_MS) this.warnOfSilence(tookMs);
    }
    // A genome is blamed only for the death of a fresh program, so that no score depends on what came before.
    else if (answers === 0) throw execution.fault(trouble ?? "ended without printing a score");
  }

  /** It may be slow, or may never print, and nothing tells which. */
  private warnOfSilence(ms: number): void {
    if (this.warned) return;
    this.warned = true;
    const seconds = Math.round(ms / 1000);
    console.error(`The program has given no score in ${seconds} s. It must print a line for each line, and flush.`);
  }

  private judge(score: number, patienceMs: number, tookMs: number): number | undefined {
    this.dismiss();
    this.probation.answeredAfterClosing(patienceMs, tookMs);
    if (this.probation.guilty) throw new Fault(NO_FLUSH, true);
    return this.probation.wantsRetrial(this.spent) ? undefined : score;
  }

  /** An extra line looks like the next answer, unless it comes while nothing is asked. So now and then nothing is. */
  private pauseAfter(answers: number, tookMs: number): number {
    const now = performance.now();
    const whole = SHORTEST_PAUSE_MS + 2 * tookMs;
    const due = (now - this.lastPause) * PAUSE_SHARE >= whole;
    if (!due && !Number.isInteger(Math.log2(answers))) return 0;
    if (due) this.lastPause = now;
    return Math.min(due ? whole : Math.min(whole, LONGEST_EARLY_PAUSE_MS), (this.timeoutMs - this.spent) / 4);
  }

  /** It ends the run, because scores that were taken before may belong to other genomes. */
  private refuseExtraLine({ unread, execution }: Conversation): void {
    if (unread.length === 0) return;
    this.dismiss();
    throw execution.fault(
      `printed the extra line ${show(unread[0].trim())}, but a persistent one must print exactly one line for each ` +
        "genome, and all else to standard error",
      true,
    );
  }

  private dismiss(): void {
    this.conversation?.execution.end();
    this.conversation = undefined;
  }
}
