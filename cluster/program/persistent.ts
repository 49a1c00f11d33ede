import { show } from "../../src/errors.js";
import { Fault } from "../../src/failure.js";
import { FlushDetector } from "./flush-detector.js";
import type { Logs } from "./logs.js";
import { type Job, programFault, type Runner } from "./runner.js";
import type { ProgramScore, ScoreFormat } from "./score.js";
import { Session } from "./session.js";

const NO_FLUSH =
  "program answers only when its input is closed, so it does not flush: it must read one line, print one line and " +
  "flush, as with print(score, flush=True) in Python, flush(stdout()) in R or fflush(stdout) in C";

const SHORTEST_PAUSE_MS = 5;
const LONGEST_EARLY_PAUSE_MS = 100;
/** The pauses that look for an extra line take this share of the time, apart from the early ones. */
const PAUSE_SHARE = 0.01;
const SUSPICIOUS_SILENCE_MS = 3000;

/** Keeps the program running between genomes. The program must answer each line with one line. */
export class PersistentRunner implements Runner {
  private session: Session | undefined;
  /** This session had the last genome, and may have ended since. */
  private asked: Session | undefined;
  private readonly flushDetector: FlushDetector;
  private began = 0;
  private lastPause = performance.now();
  private warned = false;

  constructor(
    private readonly folder: string,
    private readonly format: ScoreFormat,
    private readonly timeoutMs: number,
  ) {
    this.flushDetector = new FlushDetector(timeoutMs);
  }

  get logs(): Logs | undefined {
    return this.asked?.logs;
  }

  abort(): void {
    this.flushDetector.timedOut(this.spent);
    this.endSession();
  }

  async score(job: Job): Promise<ProgramScore> {
    for (let first = true; ; first = false) {
      job.prepare(!this.session);
      if (first) {
        job.setClock(true);
        this.began = performance.now();
      }
      this.session ??= new Session({ command: job.command, folder: this.folder });
      const { session } = this;
      this.asked = session;
      session.execution.holdProcess(true);
      const score = await this.ask(session, job).finally(async () => {
        if (session === this.session) return session.execution.holdProcess(false);
        job.setClock(false);
        await session.execution.ended;
      });
      if (score !== undefined) return score;
      refuseAborted(job);
      job.setClock(true);
    }
  }

  release(): void {
    this.asked = undefined;
  }

  private get spent(): number {
    return performance.now() - this.began;
  }

  /** Sends one genome and gives its score. Undefined means that the genome must be sent again, to a new process. */
  private async ask(session: Session, job: Job): Promise<ProgramScore | undefined> {
    this.refuseExtraLine(session);
    const asked = performance.now();
    const waitMs = this.flushDetector.waitMs(this.spent);
    session.send(job.line);
    const closed = !(await session.listen(waitMs));
    if (closed) {
      session.closeInput();
      await session.listen();
    }
    refuseAborted(job);
    const tookMs = performance.now() - asked;
    const answer = session.unread.shift();
    if (answer === undefined) return this.died(session, closed, tookMs);
    const score = job.read ? this.readOutputs(job.read, answer) : this.format.read(answer);
    if (score === undefined) {
      // The program is ended, since its real answer may still come and would be taken for the next genome's.
      this.endSession();
      throw programFault(this.format.unreadable(answer));
    }
    if (closed) return this.scoreAfterClosing(score, waitMs, tookMs);
    this.flushDetector.answeredWithInputOpen();
    const pause = this.pauseAfter(++session.answers, tookMs);
    if (pause > 0) await session.listen(pause);
    refuseAborted(job);
    this.refuseExtraLine(session);
    return score;
  }

  /** With `read`, the answer says that the outputs have been written. */
  private readOutputs(read: NonNullable<Job["read"]>, answer: string): ProgramScore {
    try {
      return read(() => Buffer.from(answer));
    } catch (fault) {
      // The line may have been a remark, so the real answer may still come.
      this.endSession();
      throw fault;
    }
  }

  private died(session: Session, closed: boolean, tookMs: number): undefined {
    this.endSession();
    if (closed) {
      this.flushDetector.quitAfterClosing(tookMs);
      if (tookMs > SUSPICIOUS_SILENCE_MS) this.warnOfSilence(tookMs);
    }
    // A genome is blamed only for the death of a fresh program, so that no score depends on what came before.
    else if (session.answers === 0) throw programFault(session.failure ?? "ended without printing a score");
  }

  /** Warns once of a silent program. That is no error, since a slow program looks like one that never prints. */
  private warnOfSilence(ms: number): void {
    if (this.warned) return;
    this.warned = true;
    const seconds = Math.round(ms / 1000);
    console.error(`The program has given no score in ${seconds} s. It must print a line for each line, and flush.`);
  }

  private scoreAfterClosing(score: ProgramScore, waitedMs: number, tookMs: number): ProgramScore | undefined {
    this.endSession();
    this.flushDetector.answeredAfterClosing(waitedMs, tookMs);
    if (this.flushDetector.isBuffering) throw new Fault(NO_FLUSH, true);
    return this.flushDetector.wantsRetrial(this.spent) ? undefined : score;
  }

  /**
   * Says how long to listen before the next genome is sent. An extra line looks like the next answer unless it comes
   * while no genome is pending, so the runner pauses after answers 1, 2, 4, 8 and so on, and now and then besides.
   */
  private pauseAfter(answers: number, tookMs: number): number {
    const now = performance.now();
    const whole = SHORTEST_PAUSE_MS + 2 * tookMs;
    const due = (now - this.lastPause) * PAUSE_SHARE >= whole;
    if (!due && !Number.isInteger(Math.log2(answers))) return 0;
    if (due) this.lastPause = now;
    return Math.min(due ? whole : Math.min(whole, LONGEST_EARLY_PAUSE_MS), (this.timeoutMs - this.spent) / 4);
  }

  /** Ends the run if the program printed an extra line, because earlier scores may then belong to other genomes. */
  private refuseExtraLine(session: Session): void {
    const { unread } = session;
    if (unread.length === 0) return;
    this.endSession();
    throw programFault(
      `printed the extra line ${show(unread[0].trim())}, but a persistent one must print exactly one line for each ` +
        "genome, and all else to standard error",
      true,
    );
  }

  private endSession(): void {
    this.session?.execution.end();
    this.session = undefined;
  }
}

function refuseAborted({ context }: Job): void {
  if (context.signal.aborted) throw programFault("was stopped");
}
