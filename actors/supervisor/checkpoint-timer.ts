import type { Outline } from "../../src/problem/plan.js";
import { checkpointSpacingMs } from "../checkpoint/resume.js";
import type { Placement } from "./term.js";

/** On a slow link, the next checkpoint waits this many times as long as the last took to arrive. */
const REST = 8;
/** A master hands out no task while it saves, so each evaluator adds this much to the least time between checkpoints. */
const MS_AN_EVALUATOR = 2;

/** Decides when the next checkpoint is due. */
export class CheckpointTimer {
  private readonly spacingMs: number;
  private dueAt: number;

  constructor(outline: Outline, now: number) {
    this.spacingMs = checkpointSpacingMs(outline);
    this.dueAt = now + this.spacingMs;
  }

  isDue(now: number): boolean {
    return now >= this.dueAt;
  }

  /** Islands that have only just started from a checkpoint have nothing new to save. */
  restart(now: number): void {
    this.dueAt = now + this.spacingMs;
  }

  /** Takes note that all parts of a checkpoint have arrived. */
  onCheckpoint({ master, workers }: Placement, now: number): void {
    const tookMs = Math.max(0, now - this.dueAt);
    this.dueAt = now + Math.max(this.spacingMs, REST * tookMs, master ? MS_AN_EVALUATOR * workers.length : 0);
  }
}
