import type { Island, IslandState } from "../../src/islands/island.js";
import type { Plan } from "../../src/problem/plan.js";
import { islandSize } from "../../src/settings/resolve.js";

/** A state of null is an island before its first generation. */
type State = IslandState | null;

const generationOf = (state: State): number => state?.tally.generation ?? 0;

/** Each number in a state adds this much to the time between states. Copying it takes a hundredth of that. */
const MS_PER_NUMBER = 4e-4;

function numbersIn(data: unknown): number {
  if (ArrayBuffer.isView(data)) return data.byteLength / 8;
  if (typeof data !== "object" || data === null) return 1;
  return Object.values(data).reduce((sum: number, part) => sum + numbersIn(part), 0);
}

/**
 * Keeps earlier states of an island. Islands run ahead of the judged epoch, and go back to one of these states when the
 * run turns out to have ended behind them. The clock decides when one is taken, but not the result, since the island
 * evolves from any of them in the same way.
 */
export class Snapshots {
  /** The oldest state comes first. Only the newest may be from the middle of an epoch, unless it was handed over. */
  private states: State[];
  /** An island works this long between two states, so that taking them is cheap and replaying from one is too. */
  private spacingMs: number;
  private readonly leastSpacingMs: number;
  private readonly interval: number;
  private readonly mayEndEarly: boolean;
  private sinceAnyMs = 0;
  private sinceEpochEndMs = 0;

  constructor({ settings, space }: Plan, states: State[]) {
    this.states = [...states];
    this.interval = settings.migrationInterval;
    this.mayEndEarly = settings.islands > 1 && (settings.target !== null || settings.stall !== null);
    this.leastSpacingMs = (this.mayEndEarly ? 2 : 50) + MS_PER_NUMBER * islandSize(settings) * space.length;
    this.spacingMs = this.leastSpacingMs;
  }

  get newest(): State {
    return this.states[this.states.length - 1];
  }

  /** A rewind may go through the end of this epoch again, and of no earlier one. */
  get oldestEpoch(): number {
    return Math.ceil(generationOf(this.states[0]) / this.interval);
  }

  afterGeneration(island: Island, tookMs: number): void {
    this.sinceAnyMs += tookMs;
    this.sinceEpochEndMs += tookMs;
    const atEpochEnd = this.mayEndEarly && island.tally.generation % this.interval === 0;
    if ((atEpochEnd ? this.sinceEpochEndMs : this.sinceAnyMs) < this.spacingMs) return;
    if (atEpochEnd) this.sinceEpochEndMs = 0;
    this.take(island);
  }

  /** Call this only between generations. */
  take(island: Island): void {
    const newest = generationOf(this.newest);
    if (island.tally.generation <= newest) return;
    if (!this.mayEndEarly || (newest % this.interval !== 0 && this.states.length > 1)) this.states.pop();
    const state = island.save();
    this.states.push(state);
    this.spacingMs = this.leastSpacingMs + MS_PER_NUMBER * numbersIn(state.search);
    this.sinceAnyMs = 0;
  }

  /** Forgets what only a run that ended at `committedEpoch` or before would need. */
  trim(committedEpoch: number): void {
    this.states = this.states.slice(this.indexFor(committedEpoch + 1));
  }

  /** Goes back to the newest state from which the end of `epoch` can be reached. */
  rewind(epoch: number): State {
    this.states.length = this.indexFor(epoch) + 1;
    return this.newest;
  }

  private indexFor(epoch: number): number {
    const index = this.states.findLastIndex((state) => generationOf(state) <= epoch * this.interval);
    return Math.max(0, index);
  }

  save(): State[] {
    return this.states.length > 1 ? [this.states[0], this.newest] : [this.newest];
  }
}
