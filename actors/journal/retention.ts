import { COSTLY_MS } from "../../src/evaluation/time-slice.js";
import type { Plan } from "../../src/problem/plan.js";
import type { JournalPort, JournalState } from "../journal-entry.js";

/** A run keeps this many evaluations however quick they are, within this size. */
export const FIRST_EVALUATIONS = 100_000;
export const FIRST_BYTES = 64 * 2 ** 20;
/** A run keeps no more than this size of quick evaluations, unless it was asked to keep all. */
const MOST_BYTES = 2 ** 30;

/** Storing an evaluation takes at most about this long, and this much more for each byte. */
const STORING_MS = 0.002;
const STORING_MS_A_BYTE = 1e-5;
const MOST_SHARE_OF_RUN = 0.05;
/** The time of an evaluation is a mean over about this many of the last. */
const REMEMBERED = 1000;
const ALL = Number.POSITIVE_INFINITY;

/** Decides which evaluations are worth storing. Each island has an even share of the run's limits. */
export class Retention {
  private readonly islands: number;
  private readonly storingMs: number;
  private recentMs: number;
  private recentCount: number;

  /** `eachMs` is what an earlier term measured, or 0. */
  constructor(
    { settings, space }: Plan,
    private readonly mode: JournalPort["mode"],
    eachMs: number,
  ) {
    this.islands = settings.islands;
    this.storingMs = STORING_MS + STORING_MS_A_BYTE * 8 * space.length;
    this.recentMs = eachMs;
    this.recentCount = +(eachMs > 0);
  }

  get eachMs(): number {
    return this.recentMs / Math.max(1, this.recentCount);
  }

  /** Takes note of time that went to the fitness, and of the calls that began in it. */
  measure(calls: number, ms: number): void {
    const fade = Math.min(1, REMEMBERED / (this.recentCount + calls));
    this.recentMs = fade * (this.recentMs + ms);
    this.recentCount = fade * (this.recentCount + calls);
  }

  /** Gives the id from which on an island's evaluations are left out. */
  firstLeftOut(island: number, { bytes, whole }: Pick<JournalState, "bytes" | "whole">): number {
    const { eachMs, islands } = this;
    if (this.mode === "all" || eachMs >= COSTLY_MS) return ALL;
    if (whole && MOST_SHARE_OF_RUN * eachMs >= this.storingMs && bytes * islands < MOST_BYTES) return ALL;
    return bytes * islands < FIRST_BYTES ? Math.ceil((FIRST_EVALUATIONS - island) / islands) : 0;
  }
}
