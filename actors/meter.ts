import type { Request } from "../src/request.js";
import type { Pacer } from "../src/scoring/pacer.js";
import type { Scorer } from "../src/scoring/scorer.js";
import type { Server } from "../src/scoring/server.js";

/** A worker's own scorer, with a measure of the time that goes to the problem's functions. */
export class Meter implements Server {
  /** Spent in them, and waiting for their promises. */
  private fitnessMs = 0;
  private calls = 0;
  private waitingSince: number | undefined = undefined;

  constructor(
    private readonly scorer: Scorer,
    readonly pacer: Pacer,
  ) {}

  get full(): boolean {
    return this.scorer.full;
  }

  serve(request: Request): void {
    const { pacer, scorer } = this;
    pacer.look();
    const from = this.waitingSince ?? pacer.now;
    scorer.serve(request);
    this.book(from);
  }

  abort(): void {
    this.scorer.abort();
    this.catchUp();
  }

  /** Books the time in which promises were pending. */
  catchUp(): void {
    if (this.waitingSince !== undefined) this.book(this.waitingSince);
  }

  /** What has been done since this was last called. */
  take(): { calls: number; fitnessMs: number } {
    const taken = { calls: this.scorer.calls - this.calls, fitnessMs: this.fitnessMs };
    this.calls = this.scorer.calls;
    this.fitnessMs = 0;
    return taken;
  }

  private book(from: number): void {
    const { now } = this.pacer;
    this.fitnessMs += now - from;
    this.waitingSince = this.scorer.waiting ? now : undefined;
  }
}
