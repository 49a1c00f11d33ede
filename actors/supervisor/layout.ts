import type { Mode } from "../messages/runs.js";

/** Spread: the islands are shared out among the workers. Gathered: one worker has them all. */
export type Layout = "spread" | "gathered";

/** How a run did over a short stretch of time. */
export interface Pace {
  now: number;
  epochMs: number;
  /** The share of that time in which the workers that hold islands were computing. */
  busy: number;
}

/** Epochs quicker than this can lose more to waiting for migrants than they gain from more workers. */
const BRIEF_EPOCH_MS = 1.5;
/** Epochs quicker than this are over before migrants could cross between threads. */
const FLEETING_EPOCH_MS = 0.4;
const WELL_USED = 0.75;
/** Code that is still being compiled, or a hiccup of the machine, is no reason to spread. */
const STEADY_PACES = 5;

/** Picks the quicker layout, by trying the other one, ever more seldom, where it stands a chance. */
export class LayoutChooser {
  layout: Layout = "spread";
  /** An epoch's time in the other layout, when it was left. */
  private otherMs = Number.POSITIVE_INFINITY;
  private promisingPaces = 0;
  private nextTrialAt = 0;
  private trialSpacingMs = 1000;

  constructor(private readonly mode: Mode) {}

  /** Whether to change to the other layout now. */
  reconsider({ now, epochMs, busy }: Pace): boolean {
    if (this.mode !== "auto") return false;
    const wasteful =
      (epochMs < BRIEF_EPOCH_MS && busy < WELL_USED) || (epochMs < 10 * BRIEF_EPOCH_MS && busy < WELL_USED / 2);
    const promising = this.layout === "spread" ? wasteful : epochMs > FLEETING_EPOCH_MS;
    this.promisingPaces = promising ? this.promisingPaces + 1 : 0;
    if (this.promisingPaces < (this.layout === "spread" ? 1 : STEADY_PACES)) return false;
    if (epochMs <= 1.1 * this.otherMs && now < this.nextTrialAt) return false;
    this.layout = this.layout === "spread" ? "gathered" : "spread";
    this.otherMs = epochMs;
    this.promisingPaces = 0;
    this.nextTrialAt = now + this.trialSpacingMs;
    this.trialSpacingMs *= 2;
    return true;
  }
}
