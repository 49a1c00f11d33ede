import { holderOf, type IslandMemory } from "../messages/islands.js";
import { type Message, type MessageOf, type Publish, REPEAT_MS } from "../messages/message.js";
import { subjects } from "../subjects.js";

/** Every island's memory. No island needs migrants from before `floor` that it does not hold itself. */
export interface Checkpoint {
  floor: number;
  islands: IslandMemory[];
}

/** How far islands may run ahead of the verdict: this long at their pace, and at least this many epochs. */
const LEAD_MS = 500;
const LEAST_LEAD = 4;

/** One placement of the islands on workers: it hands them out, grants them epochs, and collects their checkpoints. */
export class Term {
  /** The islands of each worker. */
  readonly holdings = new Map<string, number[]>();
  /** Workers that have not yet said that they hold their islands. */
  private readonly unconfirmed: Set<string>;
  private floor: number;
  private horizon = 0;
  private lead: number;
  private lastAdvance: { judged: number; at: number };
  private rounds = 0;
  private round: { islands: IslandMemory[]; missing: Set<string> } | undefined = undefined;
  private assignedAt = 0;
  private assignSpacingMs = REPEAT_MS;

  constructor(
    private readonly run: string,
    readonly number: number,
    private readonly start: Checkpoint,
    workers: string[],
    private readonly lag: number,
    private readonly publish: Publish,
    now: number,
  ) {
    const { length } = start.islands;
    for (const worker of workers) this.holdings.set(worker, []);
    for (let island = 0; island < length; island++) {
      this.holdings.get(holderOf(island, length, workers))?.push(island);
    }
    this.unconfirmed = new Set(workers);
    this.floor = start.floor;
    this.lead = LEAST_LEAD + lag;
    this.lastAdvance = { judged: start.floor, at: now };
    this.assign(now);
  }

  get underWay(): boolean {
    return this.unconfirmed.size === 0;
  }

  confirm(worker: string, now: number): void {
    if (!this.unconfirmed.delete(worker) || !this.underWay) return;
    this.lastAdvance.at = now;
    this.horizon = this.floor + this.lead;
    this.grant();
  }

  /** Lets the islands go on, now that no epoch up to `judged` ends the run. */
  advance(judged: number, now: number): void {
    const { lastAdvance } = this;
    if (judged <= lastAdvance.judged || !this.underWay) return;
    const epochsPerMs = (judged - lastAdvance.judged) / Math.max(1, now - lastAdvance.at);
    this.lead = Math.max(LEAST_LEAD + this.lag, Math.min(8 * this.lead, Math.ceil(epochsPerMs * LEAD_MS)));
    this.lastAdvance = { judged, at: now };
    this.horizon = Math.max(this.horizon, judged + this.lead);
    // Islands save at different moments, so each must keep the migrants that the earliest of them still needs.
    if (!this.round) this.floor = judged;
    this.grant();
  }

  beginCheckpoint(): void {
    if (this.round || !this.underWay) return;
    this.rounds++;
    this.round = { islands: [], missing: new Set(this.holdings.keys()) };
    this.grant();
  }

  /** Gives the checkpoint once this completes it. */
  collect({ worker, round, islands }: MessageOf<"saved">): Checkpoint | undefined {
    const held = this.holdings.get(worker);
    if (!this.round || round !== this.rounds || held?.join() !== islands.map(({ island }) => island).join()) return;
    for (const memory of islands) this.round.islands[memory.island] = memory;
    this.round.missing.delete(worker);
    if (this.round.missing.size > 0) return undefined;
    const checkpoint = { floor: this.floor, islands: this.round.islands };
    this.round = undefined;
    return checkpoint;
  }

  /** Says again what may have been lost. The grant also tells the nodes that the run is alive. */
  repeat(now: number): void {
    if (now - this.assignedAt >= this.assignSpacingMs) this.assign(now);
    this.grant();
  }

  tell(worker: string, message: Message): void {
    this.publish(subjects.worker(this.run, worker), message);
  }

  private assign(now: number): void {
    // A problem may be slow to load, and an assignment large.
    if (this.assignedAt > 0) this.assignSpacingMs = Math.min(8 * REPEAT_MS, 2 * this.assignSpacingMs);
    this.assignedAt = now;
    for (const worker of this.unconfirmed) {
      const islands = (this.holdings.get(worker) ?? []).map((island) => this.start.islands[island]);
      this.tell(worker, { type: "assign", term: this.number, holders: [...this.holdings.keys()], islands });
    }
  }

  private grant(): void {
    const { number: term, floor, horizon } = this;
    const round = this.round ? this.rounds : 0;
    this.publish(subjects.allWorkers(this.run), { type: "grant", term, floor, horizon, round });
  }
}
