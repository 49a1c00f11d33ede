import type { Checkpoint } from "../checkpoint/checkpoint.js";
import { holderOf, type IslandSnapshot } from "../messages/islands.js";
import { type Message, type MessageOf, type Publish, REPEAT_MS } from "../messages/message.js";
import type { RunSpec } from "../messages/runs.js";
import { subjects } from "../messages/subjects.js";
import { Horizon } from "./horizon.js";
import type { Layout } from "./layout.js";

/** The user is told which workers a term is waiting for after this long. */
const SLOW_START_MS = 30_000;

export interface Placement {
  layout: Layout;
  /** These workers hold the islands, or score for the master if there is one. */
  workers: string[];
  /** The list has all nodes that are alive, whether the run uses them or not. */
  nodes: string[];
  master: string | undefined;
}

/**
 * A term is one placement of the islands on workers. It assigns them, grants them epochs, and collects their
 * checkpoints. No epoch is granted until every holder has confirmed its islands, and so is listening for migrants.
 */
export class Term implements Placement {
  readonly layout: Layout;
  readonly master: string | undefined;
  workers: string[];
  nodes: string[];
  /** Each worker that holds islands is listed with their numbers. */
  readonly holdings = new Map<string, number[]>();
  /** No island needs migrants from before this epoch that it does not hold itself. */
  committedEpoch: number;
  /** The islands stop at the end of their generations, to be placed anew. */
  parking = false;
  /** These workers have not yet confirmed that they hold their islands. */
  private readonly unconfirmed: Set<string>;
  /** There is no horizon until the term is under way. */
  private horizon: Horizon | undefined = undefined;
  private rounds = 0;
  /** A round collects one checkpoint. The committed epoch stands still while one is open. */
  private round: { islands: IslandSnapshot[]; missing: Set<string> } | undefined = undefined;
  private listVersion = 0;
  private confirmedListVersion = -1;
  private overdueAt: number;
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
    this.overdueAt = now + SLOW_START_MS;
    const holders = master ? [master] : workers;
    for (const worker of holders) this.holdings.set(worker, []);
    for (const island of start.keys()) this.holdings.get(holderOf(island, start.length, holders))?.push(island);
    this.unconfirmed = new Set(holders);
    this.committedEpoch = committedEpoch;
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
    this.horizon = new Horizon(this.spec.outline.settings.migrationLag, this.committedEpoch, now);
    this.grant();
  }

  /** Tells the master its evaluators, which may come and go within a term. */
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

  /** The master has this version of the list, which then need not be repeated. */
  confirmList(version: number): void {
    this.confirmedListVersion = Math.max(this.confirmedListVersion, version);
  }

  /** Gives the workers that are keeping the term from starting. It does so once, when they are overdue. */
  overdue(now: number): string[] {
    if (this.underWay || now < this.overdueAt) return [];
    this.overdueAt = Number.POSITIVE_INFINITY;
    return [...this.unconfirmed];
  }

  /** Lets the islands go on, now that no epoch up to `judged` ends the run. */
  advance(judged: number, now: number): void {
    if (!this.horizon?.advance(judged, now)) return;
    // Islands save at different moments, so each must keep the migrants that the earliest of them still needs.
    if (!this.round) this.committedEpoch = judged;
    this.grant();
  }

  /** Asks for a checkpoint. With `park` the islands stop there, so that a new term loses no work. */
  beginCheckpoint(park: boolean): void {
    if (!this.underWay || this.parking || (this.round && !park)) return;
    this.parking = park;
    this.rounds++;
    this.round = { islands: [], missing: new Set(this.holdings.keys()) };
    this.grant();
  }

  /** Takes in one worker's snapshots, and gives the checkpoint if they were the last that it lacked. */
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
      // Assignments are repeated ever more seldom, since they can be large, and a problem slow to load.
      this.assigned = { at: now, spacingMs: Math.min(8 * REPEAT_MS, 1.5 * spacingMs) };
      this.assign();
    }
    if (this.confirmedListVersion < this.listVersion) this.updateEvaluators(this);
    this.grant();
  }

  tell(worker: string, message: Message): void {
    this.publish(subjects.worker(this.spec.run, worker), message);
  }

  private assign(): void {
    const directory = this.nodes.length === 1 && { directory: [...this.holdings.keys()] };
    const eager = this.spec.mode === "auto" && this.nodes.length === 1;
    for (const worker of this.unconfirmed) {
      const islands = (this.holdings.get(worker) ?? []).map((island) => this.start[island]);
      this.tell(worker, {
        type: "assign",
        term: this.number,
        holders: this.holdings.size,
        ...directory,
        master: this.master !== undefined,
        eager,
        severalNodes: this.nodes.length > 1,
        islands,
      });
    }
  }

  private grant(): void {
    const { number: term, committedEpoch, parking: park } = this;
    const horizon = this.horizon?.epoch ?? 0;
    const round = this.round ? this.rounds : 0;
    this.publish(subjects.allWorkers(this.spec.run), { type: "grant", term, committedEpoch, horizon, round, park });
  }
}
