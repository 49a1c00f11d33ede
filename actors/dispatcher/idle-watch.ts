import type { FullSettings } from "../../src/settings/declarations.js";
import { IDLE_NOTICE_MS, idleNotice, LEAST_BUSY } from "../idle-notice.js";
import type { CostEstimate } from "./cost-estimate.js";

/** With a quicker fitness than this, evaluators wait for messages and not for the search. */
const LEAST_MS = 4;
/** The watch remembers about this many evaluations back, and at least this long. */
const MEMORY = { evaluations: 10, ms: 10_000 };

/** Measures how much of the evaluators' room goes unused because the search has asked for nothing more. */
export class IdleWatch {
  /** The watch gives one notice at most, and none once the run is ending. */
  over = false;
  private last = { at: 0, slots: 0, idle: 0 };
  private watchedMs = 0;
  private idleMs = 0;

  constructor(
    private readonly settings: FullSettings,
    private readonly cost: CostEstimate,
  ) {}

  /**
   * Notes that from `now` on, `idle` of the `slots` have nothing to do. Gives a notice for the user if too many are
   * idle for too long.
   */
  observe(now: number, slots: number, idle: number): string | undefined {
    const { last, cost } = this;
    this.last = { at: now, slots, idle };
    // While nothing at all is being scored, the search is not waiting for a score.
    if (this.over || last.idle >= last.slots) return undefined;
    this.watchedMs += now - last.at;
    this.idleMs += ((now - last.at) * last.idle) / last.slots;
    if (this.watchedMs > Math.max(MEMORY.ms, MEMORY.evaluations * cost.meanMs)) {
      this.watchedMs /= 2;
      this.idleMs /= 2;
    }
    const busy = 1 - this.idleMs / this.watchedMs;
    if (this.watchedMs < IDLE_NOTICE_MS || busy >= LEAST_BUSY || (cost.samples > 0 && cost.meanMs < LEAST_MS))
      return undefined;
    const notice = idleNotice(this.settings, last.slots, busy);
    this.over = notice !== undefined;
    return notice;
  }
}
