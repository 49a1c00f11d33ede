import type { Checkpoint } from "../checkpoint/checkpoint.js";
import { holderOf, type IslandReport, type IslandSnapshot } from "../messages/islands.js";
import { type Message, type MessageOf, type Publish, REPEAT_MS } from "../messages/message.js";
import type { RunSpec } from "../messages/runs.js";
import { parseWorkerId, subjects } from "../messages/subjects.js";
import { Horizon } from "./horizon.js";
import type { Layout } from "./layout.js";
import type { Holdings } from "./moves.js";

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
 *
 * The islands of a lost node move within the term, and go on from the last checkpoint while the others run. No
 * checkpoint is taken until they have caught up with the committed epoch.
 */
export class Term implements Placement {
  readonly layout: Layout;
  readonly master: string | undefined;
  workers: string[];
  nodes: string[];
  /** Each worker that holds islands is listed with their numbers. */
  readonly holdings = new Map<string, readonly number[]>();
  /** No island needs migrants from before this epoch that it does not hold itself. */
  committedEpoch: number;
  /** The islands stop at the end of their generations, to be placed anew. */
  parking = false;
  /** The latest move had this revision. */
  revision: number | undefined = undefined;
  private readonly revisions = new Map<string, Pick<MessageOf<"assign">, "revision" | "adds">>();
  /** These islands are on workers whose holdings have changed, and are not yet known to be at the committed epoch. */
  private readonly behind = new Set<number>();
  /** Islands can move only if some of them would outlive a node. */
  private readonly spansNodes: boolean;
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
    /** An island that is assigned starts from this checkpoint, which is the latest. */
    private checkpoint: Checkpoint,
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
    const { islands, committedEpoch } = checkpoint;
    const shares = new Map(holders.map((worker): [string, number[]] => [worker, []]));
    for (const island of islands.keys()) shares.get(holderOf(island, islands.length, holders))?.push(island);
    for (const [worker, share] of shares) this.holdings.set(worker, share);
    this.spansNodes = new Set(holders.map((worker) => parseWorkerId(worker).node)).size > 1;
    this.unconfirmed = new Set(holders);
    this.committedEpoch = committedEpoch;
    this.assigned = { at: now, spacingMs: REPEAT_MS };
    this.assign(holders);
    this.updateEvaluators(this);
  }

  get underWay(): boolean {
    return this.horizon !== undefined;
  }

  get catchingUp(): boolean {
    return this.behind.size > 0;
  }

  get allowsMoves(): boolean {
    return this.spansNodes && this.underWay && !this.parking;
  }

  /** Says whether a message of this term is about the islands that its sender holds now. */
  isCurrent({ worker, revision }: { worker: string; revision?: number }): boolean {
    return this.holdings.has(worker) && this.revisions.get(worker)?.revision === revision;
  }

  holds(worker: string, islands: readonly { island: number }[]): boolean {
    return this.holdings.get(worker)?.join() === islands.map(({ island }) => island).join();
  }

  confirm(worker: string, reports: readonly IslandReport[], now: number): void {
    for (const { island, reached } of reports) if (reached >= this.committedEpoch) this.behind.delete(island);
    if (!this.unconfirmed.delete(worker)) return;
    if (this.underWay) this.grant(subjects.worker(this.spec.run, worker));
    else if (this.unconfirmed.size === 0) {
      this.horizon = new Horizon(this.spec.outline.settings.migrationLag, this.committedEpoch, now);
      this.grant();
    }
  }

  /** Drops the `lost` workers, and gives others their `changed` holdings. A checkpoint that is open is given up. */
  move(lost: readonly string[], changed: Holdings, revision: number, now: number): void {
    const { holdings, revisions, unconfirmed } = this;
    this.revision = revision;
    this.round = undefined;
    for (const worker of lost) for (const known of [holdings, revisions, unconfirmed]) known.delete(worker);
    for (const [worker, islands] of changed) {
      const grows = islands.length > (holdings.get(worker)?.length ?? Number.POSITIVE_INFINITY);
      revisions.set(worker, { revision, adds: grows ? (revisions.get(worker)?.revision ?? this.number) : undefined });
      // The worker goes to the end, so that the next move holds up others.
      holdings.delete(worker);
      holdings.set(worker, islands);
      unconfirmed.add(worker);
      for (const island of islands) this.behind.add(island);
    }
    this.workers = [...holdings.keys()];
    this.assigned = { at: now, spacingMs: REPEAT_MS };
    this.assign(changed.keys());
  }

  /** Takes the islands away from a worker that was taken for lost, and still evolves them. */
  dismiss(worker: string): void {
    if (this.revision !== undefined && !this.holdings.has(worker)) this.assign([worker]);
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
    if (!this.underWay || this.catchingUp || this.parking || (this.round && !park)) return;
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
    this.checkpoint = { committedEpoch: this.committedEpoch, islands: this.round.islands };
    this.round = undefined;
    return this.checkpoint;
  }

  /** Says again what may have been lost. The grant also tells the nodes that the run is alive. */
  repeat(now: number): void {
    const { at, spacingMs } = this.assigned;
    if (now - at >= spacingMs) {
      // Assignments are repeated ever more seldom, since they can be large, and a problem slow to load.
      this.assigned = { at: now, spacingMs: Math.min(8 * REPEAT_MS, 1.5 * spacingMs) };
      this.assign(this.unconfirmed);
    }
    if (this.confirmedListVersion < this.listVersion) this.updateEvaluators(this);
    this.grant();
  }

  tell(worker: string, message: Message): void {
    this.publish(subjects.worker(this.spec.run, worker), message);
  }

  private assign(workers: Iterable<string>): void {
    const directory = this.nodes.length === 1 && { directory: [...this.holdings.keys()] };
    const eager = this.spec.mode === "auto" && this.nodes.length === 1;
    for (const worker of workers) {
      const islands = (this.holdings.get(worker) ?? []).map((island) => this.checkpoint.islands[island]);
      this.tell(worker, {
        type: "assign",
        term: this.number,
        ...(this.holdings.has(worker) ? this.revisions.get(worker) : { revision: this.revision }),
        holders: this.holdings.size,
        ...directory,
        master: this.master !== undefined,
        eager,
        severalNodes: this.nodes.length > 1,
        islands,
      });
    }
  }

  private grant(subject = subjects.allWorkers(this.spec.run)): void {
    const { number: term, committedEpoch, parking: park } = this;
    const horizon = this.horizon?.epoch ?? 0;
    const round = this.round ? this.rounds : 0;
    const kept = this.spansNodes && { keptEpoch: this.checkpoint.committedEpoch };
    this.publish(subject, { type: "grant", term, committedEpoch, ...kept, horizon, round, park });
  }
}
