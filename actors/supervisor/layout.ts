import type { Outline } from "../../src/problem/plan.js";
import { islandSize } from "../../src/settings/resolve.js";
import type { Mode } from "../messages/runs.js";

/**
 * Spread: the islands are shared out among the workers, and score their own individuals. Gathered: one worker has
 * them all. Evaluators: a master has them all, and the workers score for it.
 */
export type Layout = "spread" | "gathered" | "evaluators";

/** How a run did over a short stretch of time. */
export interface Pace {
  now: number;
  /** How many workers the run could have. */
  workers: number;
  /** Infinity if no epoch ended. */
  epochMs: number;
  /** The share of that time in which the workers were computing. */
  busy: number;
  /** For each evaluation: the fitness, and the search's own work, and the time that passed. */
  fitnessMs: number;
  searchMs: number;
  wallMs: number;
}

/** Epochs quicker than this can lose more to waiting for migrants than they gain from more workers. */
const BRIEF_EPOCH_MS = 1.5;
/** Epochs quicker than this are over before migrants could cross between threads. */
const FLEETING_EPOCH_MS = 0.4;
const WELL_USED = 0.75;
/** From this cost on, messages hardly count, and evaluators even out the load and take in new nodes at once. */
const SLOW_FITNESS_MS = 4;
/** Code that is still being compiled, or a hiccup of the machine, is no reason to take on more messages. */
const STEADY_PACES = 5;

/** Picks the layout. In auto mode that is whichever is quickest, by what has been measured. */
export class LayoutChooser {
  layout: Layout;
  private fixed: boolean;
  /** An epoch's time when the islands were last spread or gathered, in the other of the two. */
  private otherMs = Number.POSITIVE_INFINITY;
  /** What an evaluation cost when evaluators were last found not to pay. */
  private failedAtMs = 0;
  private nextTrialAt = 0;
  private trialSpacingMs = 1000;
  private leaning: { to: Layout; paces: number };

  constructor(
    mode: Mode,
    private readonly outline: Outline,
    workers: number,
  ) {
    const { islands, timeout } = outline.settings;
    // Before anything is known, all workers must share the first population.
    const sharedOut = workers <= 1 || islands % workers === 0 || islands >= 4 * workers;
    this.fixed = mode !== "auto" || timeout !== null;
    this.layout =
      timeout !== null || mode === "master-slave" || (mode === "auto" && !sharedOut) ? "evaluators" : "spread";
    this.leaning = { to: this.layout, paces: 0 };
  }

  /** From now on the fitness runs only on evaluators, which can die without taking islands with them. */
  isolate(): void {
    this.layout = "evaluators";
    this.fixed = true;
  }

  /** Takes another layout if one has proved better, and says whether it did. */
  reconsider(pace: Pace): boolean {
    if (this.fixed || pace.workers < 2) return false;
    const to = this.evaluatorsPay(pace) ? "evaluators" : this.forIslands(pace);
    this.leaning = { to, paces: to === this.leaning.to ? this.leaning.paces + 1 : 1 };
    const plain = to === "gathered" || this.layout === "evaluators" || pace.fitnessMs > 10 * SLOW_FITNESS_MS;
    if (to === this.layout || this.leaning.paces < (plain ? 1 : STEADY_PACES)) return false;
    if (to !== "evaluators" && this.layout !== "evaluators") {
      this.otherMs = pace.epochMs;
      this.nextTrialAt = pace.now + this.trialSpacingMs;
      this.trialSpacingMs *= 2;
    }
    if (this.layout === "evaluators") this.failedAtMs = pace.fitnessMs;
    this.layout = to;
    return true;
  }

  /** While evaluators are in use their time is measured, and otherwise it is reckoned. */
  private evaluatorsPay({ workers, fitnessMs, searchMs, wallMs }: Pace): boolean {
    const { settings, genome } = this.outline;
    const inUse = this.layout === "evaluators";
    if (fitnessMs > (inUse ? 0.8 : 1.4) * Math.max(SLOW_FITNESS_MS, 0.05 * workers)) return true;
    const islandsAtOnce = settings.islands / Math.ceil(settings.islands / workers);
    // Much of a master's time goes to messages, which islands would not send.
    if (inUse) return wallMs < (fitnessMs + searchMs / 4) / islandsAtOnce;
    const all = 0.8 * islandSize(settings) * settings.islands;
    const messagesMs =
      (0.5 + 0.1 * Math.min(all, Math.max(workers, settings.islands))) / all + 2e-3 + 1e-4 * genome.length;
    const withEvaluators = searchMs + (Math.ceil(all / workers) / all) * fitnessMs + messagesMs;
    return fitnessMs > 2 * this.failedAtMs && 1.2 * withEvaluators < (fitnessMs + searchMs) / islandsAtOnce;
  }

  /** Tries the other of spread and gathered, ever more seldom, where it stands a chance. */
  private forIslands({ now, epochMs, busy }: Pace): Layout {
    if (this.layout === "evaluators" || this.outline.settings.islands === 1) return "spread";
    const wasteful =
      (epochMs < BRIEF_EPOCH_MS && busy < WELL_USED) || (epochMs < 10 * BRIEF_EPOCH_MS && busy < WELL_USED / 2);
    const promising = this.layout === "spread" ? wasteful : epochMs > FLEETING_EPOCH_MS;
    if (!promising || (epochMs <= 1.1 * this.otherMs && now < this.nextTrialAt)) return this.layout;
    return this.layout === "spread" ? "gathered" : "spread";
  }
}
