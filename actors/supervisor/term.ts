import type { Checkpoint } from "../checkpoint/checkpoint.js";
import { holderOf, type IslandSnapshot } from "../messages/islands.js";
import { type Message, type MessageOf, type Publish, REPEAT_MS } from "../messages/message.js";
import type { RunSpec } from "../messages/runs.js";
import { subjects } from "../messages/subjects.js";
import type { Layout } from "./layout.js";

/** How far islands may run ahead of the verdict: this long at their pace, and at least this many epochs. */
const LEAD_MS = 500;
const LEAST_LEAD = 4;
const SLOW_START_MS = 30_000;

export interface Placement {
  layout: Layout;
  /** Those that hold islands, or with a master those that score for it. */
  workers: string[];
  /** All that are alive. */
  nodes: string[];
  master: string | undefined;
}

/** One placement of the islands on workers: it evaluators them out, grants them epochs, and collects their checkpoints. */
export class Term implements Placement {
  readonly layout: Layout;
  readonly master: string | undefined;
  workers: string[];
  nodes: string[];
  /** The islands of each worker that holds some. */
  readonly holdings = new Map<string, number[]>();
  /** No island needs migrants from before this epoch that it does not hold itself. */
  committedEpoch: number;
  /** The islands stop at the end of their generations, to be placed anew. */
  parking = false;
  /** Workers that have not yet said that they hold their islands. */
  private readonly unconfirmed: Set<string>;
  private readonly leastLead: number;
  private horizon = 0;
  private lead: number;
  private lastAdvance: { judged: number; at: number };
  private rounds = 0;
  private round: { islands: IslandSnapshot[]; missing: Set<string> } | undefined = undefined;
  private listVersion = 0;
  private complainAt: number;
  private assigned: { at: number; spacingMs: number };

  constructor(
    private readonly spec: RunSpec,
    readonly number: number,
    private start: IslandSnapshot[],
    committedEpoch: number,
    { layout, workers, nodes, master }: Placement,
    private readonly publish: Publish,
    now: number,
  ) {
    this.layout = layout;
    this.workers = workers;
    this.nodes = nodes;
    this.master = master;
    this.complainAt = now + SLOW_START_MS;
    const holders = master ? [master] : workers;
    for (const worker of holders) this.holdings.set(worker, []);
    for (const island of start.keys()) this.holdings.get(holderOf(island, start.length, holders))?.push(island);
    this.unconfirmed = new Set(holders);
    this.committedEpoch = committedEpoch;
    this.leastLead = LEAST_LEAD + spec.outline.settings.migrationLag;
    this.lead = this.leastLead;
    this.lastAdvance = { judged: committedEpoch, at: now };
    this.assigned = { at: now, spacingMs: REPEAT_MS };
    this.assign();
    this.updateEvaluators(this);
  }

  get underWay(): boolean {
    return this.unconfirmed.size === 0;
  }

  holds(worker: string, islands: readonly { island: number }[]): boolean {
    return this.holdings.get(worker)?.join() === islands.map(({ island }) => island).join();
  }

  confirm(worker: string, now: number): void {
    if (!this.unconfirmed.delete(worker) || !this.underWay) return;
    this.start = [];
    this.lastAdvance.at = now;
    this.horizon = this.committedEpoch + this.lead;
    this.grant();
  }

  /** Evaluators come and go within a term. */
  updateEvaluators({ workers, nodes }: Pick<Placement, "workers" | "nodes">): void {
    if (!this.master) return;
    if (workers !== this.workers) this.listVersion++;
    this.workers = workers;
    this.nodes = nodes;
    this.tell(this.master, {
      type: "evaluatorList",
      term: this.number,
      version: this.listVersion,
      evaluators: workers,
      nodes,
    });
  }

  /** Those that the term has been waiting for, when this is the time to say so. */
  overdue(now: number): string[] {
    if (this.underWay || now < this.complainAt) return [];
    this.complainAt = Number.POSITIVE_INFINITY;
    return [...this.unconfirmed];
  }

  /** Lets the islands go on, now that no epoch up to `judged` ends the run. */
  advance(judged: number, now: number): void {
    const { lastAdvance } = this;
    if (judged <= lastAdvance.judged || !this.underWay) return;
    const epochsPerMs = (judged - lastAdvance.judged) / Math.max(1, now - lastAdvance.at);
    this.lead = Math.max(this.leastLead, Math.min(8 * this.lead, Math.ceil(epochsPerMs * LEAD_MS)));
    this.lastAdvance = { judged, at: now };
    this.horizon = Math.max(this.horizon, judged + this.lead);
    // Islands save at different moments, so each must keep the migrants that the earliest of them still needs.
    if (!this.round) this.committedEpoch = judged;
    this.grant();
  }

  /** With `park`, no work is done after it that would be lost, and the term is of no further use. */
  beginCheckpoint(park: boolean): void {
    if (!this.underWay || this.parking || (this.round && !park)) return;
    this.parking = park;
    this.rounds++;
    this.round = { islands: [], missing: new Set(this.holdings.keys()) };
    this.grant();
  }

  /** Gives the checkpoint once this completes it. */
  collect({ worker, round, islands }: MessageOf<"saved">): Checkpoint | undefined {
    if (!this.round || round !== this.rounds || !this.holds(worker, islands)) return undefined;
    for (const snapshot of islands) this.round.islands[snapshot.island] = snapshot;
    this.round.missing.delete(worker);
    if (this.round.missing.size > 0) return undefined;
    const checkpoint = { committedEpoch: this.committedEpoch, islands: this.round.islands };
    this.round = undefined;
    return checkpoint;
  }

  /** Says again what may have been lost. The grant also tells the nodes that the run is alive. */
  repeat(now: number): void {
    const { at, spacingMs } = this.assigned;
    if (now - at >= spacingMs) {
      // A problem may be slow to load, and an assignment large.
      this.assigned = { at: now, spacingMs: Math.min(8 * REPEAT_MS, 1.5 * spacingMs) };
      this.assign();
    }
    this.updateEvaluators(this);
    this.grant();
  }

  tell(worker: string, message: Message): void {
    this.publish(subjects.worker(this.spec.run, worker), message);
  }

  private assign(): void {
    const holders = [...this.holdings.keys()];
    const eager = this.spec.mode === "auto" && this.nodes.length === 1;
    for (const worker of this.unconfirmed) {
      const islands = (this.holdings.get(worker) ?? []).map((island) => this.start[island]);
      this.tell(worker, {
        type: "assign",
        term: this.number,
        holders,
        master: this.master !== undefined,
        eager,
        islands,
      });
    }
  }

  private grant(): void {
    const { number: term, committedEpoch, horizon, parking: park } = this;
    const round = this.round ? this.rounds : 0;
    this.publish(subjects.allWorkers(this.spec.run), { type: "grant", term, committedEpoch, horizon, round, park });
  }
}
