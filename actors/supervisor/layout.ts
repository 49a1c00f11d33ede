import type { Outline } from "../../src/problem/plan.js";
import { islandSize } from "../../src/settings/resolve.js";
import type { Mode } from "../messages/runs.js";

/**
 * - "spread": the islands are shared out among the workers, and score their own individuals.
 * - "gathered": one worker holds all the islands, and scores for them.
 * - "evaluators": a master holds all the islands, and the workers score for it.
 */
export type Layout = "spread" | "gathered" | "evaluators";

/** A pace says how a run did over a short stretch of time. */
export interface Pace {
  now: number;
  /** The run could have this many workers. */
  workers: number;
  /** An epoch took this long. It is Infinity if none ended. */
  epochMs: number;
  /** The workers were computing for this share of the time. */
  busy: number;
  /** One evaluation took this long in the fitness, in the search's own work, and by the clock. */
  fitnessMs: number;
  searchMs: number;
  wallMs: number;
}

/** These numbers are fitted to timings, not derived. They decide a run's speed, and never its result. */
const FITTED = {
  /** With this many islands to a worker, an uneven division hardly shows. */
  manyIslandsAWorker: 4,
  /** Epochs quicker than this are over before migrants could cross between threads. */
  fleetingEpochMs: 0.4,
  /**
   * The "spread" layout is wasteful if epochs are quicker than `epochMs` and workers less busy than `busy`, in either
   * row.
   */
  wasteful: [
    { epochMs: 1.5, busy: 0.75 },
    { epochMs: 15, busy: 0.375 },
  ],
  /** A layout that is slower than the other by this factor is left without waiting for the next trial. */
  clearlySlower: 1.1,
  /** The wait between two trials of the other layout starts at this, and doubles. */
  firstTrialSpacingMs: 1000,
  /** From this cost of a fitness on, messages hardly count, and evaluators even out the load. */
  slowFitnessMs: 4,
  /** In a large cluster the bound is this much for each worker instead, since one master serves them all. */
  slowFitnessMsAWorker: 0.05,
  /** Evaluators are taken up above the first multiple of that bound and kept above the second, to avoid flapping. */
  enterFactor: 1.4,
  stayFactor: 0.8,
  /** A fitness that is quicker than this goes back to its islands, where its failures are not checked. */
  uncheckedFitnessMs: 0.3,
  /** A fitness that is this slow needs no second measurement. */
  verySlowFitnessMs: 40,
  /** Otherwise this many paces in a row must agree, since code that is still being compiled looks slow. */
  steadyPaces: 5,
  /** This share of a master's own time is search. The rest goes to messages, which islands would not send. */
  masterSearchShare: 0.25,
  /** This share of a population is scored in a generation. */
  scoredShare: 0.8,
  /** Messages to and from evaluators cost this much for each generation, task, genome and gene. */
  messageMs: { generation: 0.5, task: 0.1, genome: 2e-3, gene: 1e-4 },
  /** Evaluators are tried if they are estimated to be quicker by this factor. */
  leastGain: 1.2,
  /**
   * After evaluators did not pay, they are tried again once the fitness is slower by this factor, or after this time,
   * which doubles. The machines may only have had a slow spell.
   */
  retryFactor: 2,
  firstRetrySpacingMs: 5000,
};

/** Picks the layout. In auto mode that is whichever is quickest, by what has been measured. */
export class LayoutChooser {
  layout: Layout;
  private fixed: boolean;
  /** Evaluators are in use only so that failures can be checked. */
  private checking = false;
  /** An epoch took this long in "spread" or "gathered", whichever the run left last. */
  private otherMs = Number.POSITIVE_INFINITY;
  /** An evaluation took this long when evaluators were last found not to pay. */
  private failedAtMs = 0;
  private nextRetryAt = 0;
  private retrySpacingMs = FITTED.firstRetrySpacingMs;
  private nextTrialAt = 0;
  private trialSpacingMs = FITTED.firstTrialSpacingMs;
  /** The latest paces, this many in a row, have favoured this layout. */
  private leaning: { to: Layout; paces: number };

  constructor(
    mode: Mode,
    private readonly outline: Outline,
    workers: number,
  ) {
    const { islands, timeout } = outline.settings;
    // Before anything is known, all workers must share the first population.
    const sharedOut = workers <= 1 || islands % workers === 0 || islands >= FITTED.manyIslandsAWorker * workers;
    this.fixed = mode !== "auto" || timeout !== null;
    this.layout =
      timeout !== null || mode === "master-slave" || (mode === "auto" && !sharedOut) ? "evaluators" : "spread";
    this.leaning = { to: this.layout, paces: 0 };
  }

  /** From now on the fitness runs only on evaluators, which can die without taking islands with them. */
  isolate(): void {
    this.layout = "evaluators";
    this.fixed = true;
    this.checking = false;
  }

  /** Takes up evaluators, since only a master can tell a node's failures from a genome's. */
  checkFailures(): void {
    this.checking ||= this.layout !== "evaluators";
    this.layout = "evaluators";
  }

  /** Takes another layout if one has proved better, and says whether it did. */
  reconsider(pace: Pace): boolean {
    if (this.checking) {
      if (pace.fitnessMs > FITTED.uncheckedFitnessMs) return false;
      this.checking = false;
      this.layout = "spread";
      return true;
    }
    if (this.fixed || pace.workers < 2) return false;
    const to = this.evaluatorsPay(pace) ? "evaluators" : this.forIslands(pace);
    this.leaning = { to, paces: to === this.leaning.to ? this.leaning.paces + 1 : 1 };
    const tooQuick = this.layout === "evaluators" && pace.fitnessMs < FITTED.messageMs.task;
    const certain = to === "gathered" || tooQuick || pace.fitnessMs > FITTED.verySlowFitnessMs;
    if (to === this.layout || this.leaning.paces < (certain ? 1 : FITTED.steadyPaces)) return false;
    if (to !== "evaluators" && this.layout !== "evaluators") {
      this.otherMs = pace.epochMs;
      this.nextTrialAt = pace.now + this.trialSpacingMs;
      this.trialSpacingMs *= 2;
    }
    if (this.layout === "evaluators") {
      this.failedAtMs = pace.fitnessMs;
      this.nextRetryAt = pace.now + this.retrySpacingMs;
      this.retrySpacingMs *= 2;
    }
    this.layout = to;
    return true;
  }

  /** While evaluators are in use their time is measured, and otherwise it is estimated. */
  private evaluatorsPay({ now, workers, fitnessMs, searchMs, wallMs }: Pace): boolean {
    const { settings, genome } = this.outline;
    const inUse = this.layout === "evaluators";
    const slowMs = Math.max(FITTED.slowFitnessMs, FITTED.slowFitnessMsAWorker * workers);
    if (fitnessMs > (inUse ? FITTED.stayFactor : FITTED.enterFactor) * slowMs) return true;
    const islandsAtOnce = settings.islands / Math.ceil(settings.islands / workers);
    if (inUse) return wallMs < (fitnessMs + FITTED.masterSearchShare * searchMs) / islandsAtOnce;
    const scored = settings.parallel ?? FITTED.scoredShare * islandSize(settings) * settings.islands;
    const tasks = Math.min(scored, Math.max(workers, settings.islands));
    const cost = FITTED.messageMs;
    const messagesMs = (cost.generation + cost.task * tasks) / scored + cost.genome + cost.gene * genome.length;
    const withEvaluators = searchMs + (Math.ceil(scored / workers) / scored) * fitnessMs + messagesMs;
    const withIslands = (fitnessMs + searchMs) / islandsAtOnce;
    const mayTry = now >= this.nextRetryAt || fitnessMs > FITTED.retryFactor * this.failedAtMs;
    return mayTry && FITTED.leastGain * withEvaluators < withIslands;
  }

  /**
   * Chooses between "spread" and "gathered". It tries the one that is not in use, ever more seldom, where that may be
   * quicker.
   */
  private forIslands({ now, epochMs, busy }: Pace): Layout {
    if (this.layout === "evaluators" || this.outline.settings.islands === 1) return "spread";
    const wasteful = FITTED.wasteful.some((bound) => epochMs < bound.epochMs && busy < bound.busy);
    const promising = this.layout === "spread" ? wasteful : epochMs > FITTED.fleetingEpochMs;
    if (!promising || (epochMs <= FITTED.clearlySlower * this.otherMs && now < this.nextTrialAt)) return this.layout;
    return this.layout === "spread" ? "gathered" : "spread";
  }
}
