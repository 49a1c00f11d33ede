import { Batch, firstRows } from "../../src/evaluation/batch.js";
import type { Evaluation } from "../../src/evaluation/evaluation.js";
import type { Plan } from "../../src/problem/plan.js";
import type { Origin } from "../journal-entry.js";
import type { UnfitNode } from "../messages/islands.js";
import { isSuccess } from "../success.js";
import { Chunk } from "./chunk.js";

/** A node with this many failures since its last success is probed before it gets more work. */
const MOST_UNCONFIRMED = 6;
/** While nothing has succeeded, a failure counts once it has come from all nodes, or from this many. */
const ENOUGH_NODES = 5;
/** A node that is left out is probed after this long, and then ever more seldom. */
const FIRST_PROBE_MS = 1000;
const LONGEST_PROBE_MS = 60_000;

/** The master heard of this failure at the time `at`. */
interface Failed {
  evaluation: Evaluation;
  origin: Origin;
  at: number;
}

/** A genome has failed, and no node that failed it has shown since that it works. */
interface Unconfirmed {
  /** This chunk holds the genome alone. */
  chunk: Chunk;
  batch: Batch;
  failures: Map<string, Failed>;
  retry?: Chunk;
}

interface NodeState {
  probe?: Chunk;
  /** The node has failed one probe, which a fitness that crashes at random does too. It gets a second at once. */
  warned?: boolean;
  /** The node was left out at this time, and is due for its next probe at `dueAt`. */
  out?: { since: number; cause: string; dueAt: number; probes: number };
}

export interface ScreenListener {
  onEntered(origin: Origin): void;
  /** This genome must be scored again. */
  onReturned(chunk: Chunk): void;
}

/** A task ended on this node. It was sent at `sentAt`. */
export interface Source {
  node: string;
  sentAt: number;
  origin: Origin;
}

/**
 * Tells a genome's failure from its node's. A failure enters the search only once its node has scored some genome that
 * it began afterwards. The node's next task usually does that at no cost. If it has none, it is given a probe: a genome
 * that is known to have a score. A node that fails two probes is left out until it passes one.
 */
export class FailureScreen {
  private readonly nodes = new Map<string, NodeState>();
  private unconfirmed: Unconfirmed[] = [];
  /** Probes repeat this genome, the quickest that has been scored so far. */
  private known: { island: number; id: number; genes: Float64Array; ms: number } | undefined = undefined;

  constructor(
    private readonly plan: Plan,
    private readonly listener: ScreenListener,
  ) {}

  /** With one node there is nowhere else to score, so its failures count as they come. */
  get active(): boolean {
    return this.nodes.size > 1 || this.unfit.length > 0;
  }

  /** No failure is being checked, so every node may have work and none needs a probe. */
  get calm(): boolean {
    for (const { out, warned } of this.nodes.values()) if (out || warned) return false;
    return this.unconfirmed.length === 0;
  }

  get unfit(): UnfitNode[] {
    return [...this.nodes].flatMap(([node, { out }]) => (out ? [{ node, cause: out.cause }] : []));
  }

  /** Takes the nodes that have evaluators. A failure from any other can no longer be confirmed. */
  setNodes(nodes: ReadonlySet<string>): void {
    for (const node of nodes) if (!this.nodes.has(node)) this.nodes.set(node, {});
    for (const node of this.nodes.keys()) if (!nodes.has(node) && this.nodes.delete(node)) this.discard(node);
    this.acceptAgreed();
  }

  clear(): void {
    this.unconfirmed = [];
  }

  /** Runs `enter`, which enters a node's answer for a chunk, and withholds the failures in that answer. */
  take(chunk: Chunk, source: Source, now: number, enter: () => void): void {
    const batch = chunk.request;
    if (!(batch instanceof Batch) || !(this.active || chunk.check)) {
      enter();
      this.listener.onEntered(source.origin);
      return;
    }
    const origin = { ...source.origin, ms: source.origin.ms / chunk.size };
    batch.screen = (evaluation, index) => {
      this.onFailure(chunk, index, source.node, { evaluation, origin, at: now });
      return true;
    };
    enter();
    batch.screen = undefined;
    if (chunk.check === "retry" && batch.has(0)) this.onRetried(chunk, batch.evaluation(0));
    this.listener.onEntered(source.origin);
    let last = chunk.end - 1;
    while (last >= chunk.start && !isSuccess(this.plan, batch, last)) last--;
    if (last >= chunk.start) this.onSuccess(chunk, batch, last, source);
    this.acceptAgreed();
  }

  /** Says whether the node may have ordinary work. */
  admits(node: string, now: number): boolean {
    const { out, warned } = this.nodes.get(node) ?? {};
    if (!out) return !warned && (!this.known || this.failedOn(node).length < MOST_UNCONFIRMED);
    // If every node is out, the probe itself may be what fails, so every other chance goes to ordinary work.
    if (now < out.dueAt || out.probes % 2 === 0 || this.unfit.length < this.nodes.size) return false;
    putOff(out, now);
    return true;
  }

  /**
   * Gives a probe or a retry for a node that has a free evaluator and no other work. `lastSentAt` gives the time at
   * which the node's latest task in flight was sent.
   */
  checkFor(node: string, now: number, lastSentAt: () => number): Chunk | undefined {
    const state = this.nodes.get(node);
    if (!state || (!state.out && !state.warned && this.unconfirmed.length === 0)) return undefined;
    if (!this.known) return this.retryOn(node);
    if (state.probe && !state.probe.over) return undefined;
    if (state.out ? now < state.out.dueAt : !state.warned && !this.needsProbe(node, lastSentAt)) return undefined;
    if (state.out) putOff(state.out, now);
    const { island, id, genes } = this.known;
    state.probe = new Chunk(new Batch({ genes, rows: firstRows(1), count: 1, length: genes.length }, island, id));
    state.probe.check = "probe";
    return state.probe;
  }

  /** A task in flight that was sent after the node's oldest failure will serve as well. */
  private needsProbe(node: string, lastSentAt: () => number): boolean {
    const oldest = Math.min(...this.failedOn(node).map(({ failures }) => failures.get(node)?.at ?? 0));
    return Number.isFinite(oldest) && lastSentAt() < oldest;
  }

  private retryOn(node: string): Chunk | undefined {
    const next = this.unconfirmed.find(({ failures, retry }) => !failures.has(node) && (!retry || retry.over));
    if (!next) return undefined;
    const crashes = next.retry?.crashes ?? 0;
    next.retry = new Chunk(next.batch.subset([next.chunk.start]));
    next.retry.check = "retry";
    next.retry.crashes = crashes;
    return next.retry;
  }

  private failedOn(node: string): Unconfirmed[] {
    return this.unconfirmed.filter(({ failures }) => failures.has(node));
  }

  private onFailure(chunk: Chunk, index: number, node: string, failure: Failed): void {
    const state = this.nodes.get(node);
    if (chunk.check) chunk.cancel();
    // The genome stays unscored, and so goes back to the queue.
    if (!state || state.out) return;
    if (chunk.check === "probe") {
      const cause = failure.evaluation.failure?.cause ?? "";
      if (state.warned) state.out = { since: failure.at, cause, dueAt: failure.at + FIRST_PROBE_MS, probes: 0 };
      state.warned = !state.warned;
      this.discard(node);
    } else if (chunk.check === "retry")
      this.unconfirmed.find(({ retry }) => retry === chunk)?.failures.set(node, failure);
    else if (!chunk.withheld.has(index)) {
      chunk.withheld.add(index);
      const batch = chunk.request as Batch;
      this.unconfirmed.push({ chunk: chunk.single(index), batch, failures: new Map([[node, failure]]) });
    }
  }

  private onRetried(chunk: Chunk, evaluation: Evaluation): void {
    const retried = this.unconfirmed.find(({ retry }) => retry === chunk);
    if (retried) this.settle(retried, evaluation);
  }

  private onSuccess(chunk: Chunk, batch: Batch, index: number, { node, sentAt, origin }: Source): void {
    const state = this.nodes.get(node);
    const ms = origin.ms / chunk.size;
    if (!this.known || ms < this.known.ms / 2)
      this.known = { island: batch.island, id: batch.idOf(index), genes: batch.copyGenomes(index, index + 1), ms };
    if (state && chunk.check === "probe") state.warned = false;
    if (state?.out && sentAt >= state.out.since) state.out = undefined;
    for (const entry of this.failedOn(node)) {
      const failure = entry.failures.get(node) as Failed;
      const earlierInTask = entry.batch === batch && entry.chunk.start >= chunk.start && entry.chunk.start < index;
      if (failure.at <= sentAt || earlierInTask) this.accept(entry, failure);
    }
  }

  /** With nothing known to have a score, nodes can be checked only against each other. */
  private acceptAgreed(): void {
    if (this.unconfirmed.length === 0 || (this.known && this.active)) return;
    for (const entry of this.unconfirmed) {
      const [first] = entry.failures.values();
      if (entry.failures.size >= Math.min(ENOUGH_NODES, this.nodes.size)) this.accept(entry, first);
    }
  }

  private accept(entry: Unconfirmed, { evaluation, origin }: Failed): void {
    this.settle(entry, evaluation);
    this.listener.onEntered(origin);
  }

  private settle(entry: Unconfirmed, evaluation?: Evaluation): void {
    this.unconfirmed = this.unconfirmed.filter((other) => other !== entry);
    entry.chunk.withheld.delete(entry.chunk.start);
    if (evaluation) entry.batch.enter(evaluation);
    else this.listener.onReturned(entry.chunk);
  }

  /** Forgets a node's failures. A genome that has failed nowhere else is scored again. */
  private discard(node: string): void {
    for (const entry of this.failedOn(node).reverse())
      if (entry.failures.delete(node) && entry.failures.size === 0) this.settle(entry);
  }
}

function putOff(out: NonNullable<NodeState["out"]>, now: number): void {
  out.dueAt = now + Math.min(LONGEST_PROBE_MS, FIRST_PROBE_MS * (2 << Math.min(out.probes++, 10)));
}
