import type { MessageOf } from "../messages/message.js";
import type { NodeInfo } from "../messages/runs.js";
import { parseWorkerId, workerId } from "../messages/subjects.js";

/** A node's main thread runs no user's code, so a slow evaluation does not make it silent. */
const SILENCE_MS = 5000;

/** The nodes that are alive, and this run's fair share of their workers. */
export class Membership {
  /** Counts the changes that may alter that share. */
  version = 0;
  private readonly alive = new Map<string, { node: NodeInfo; heardAt: number }>();
  private readonly leaving = new Set<string>();
  /** Nodes that cannot load the problem, or have taken their leave. */
  private readonly barred = new Set<string>();
  /** How many workers the other runs want. */
  private readonly demands = new Map<string, { want: number; heardAt: number }>();

  constructor(private readonly run: string) {}

  get size(): number {
    return this.alive.size - this.leaving.size;
  }

  get nodes(): string[] {
    return [...this.alive.keys()];
  }

  hear(node: NodeInfo, now: number): void {
    if (this.barred.has(node.id)) return;
    if (!this.alive.has(node.id)) this.version++;
    this.alive.set(node.id, { node, heardAt: now });
  }

  hearPresence({ node, state }: MessageOf<"presence">, now: number): void {
    if (state === "here") this.hear(node, now);
    else if (state === "leaving") this.dismiss(node.id, now);
    else this.bar(node.id);
  }

  hearDemand(run: string, want: number, now: number): void {
    if (run === this.run) return;
    if ((this.demands.get(run)?.want ?? 0) !== want) this.version++;
    this.demands.set(run, { want, heardAt: now });
  }

  bar(node: string): void {
    this.barred.add(node);
    this.leaving.delete(node);
    if (this.alive.delete(node)) this.version++;
  }

  /** The node gets no more work, but counts as alive while it evaluators over its islands. */
  private dismiss(node: string, now: number): void {
    this.barred.add(node);
    const entry = this.alive.get(node);
    if (entry) entry.heardAt = now;
    if (!entry || this.leaving.has(node)) return;
    this.leaving.add(node);
    this.version++;
  }

  isLeaving(worker: string): boolean {
    return this.leaving.has(parseWorkerId(worker).node);
  }

  excuse(now: number): void {
    for (const entry of [...this.alive.values(), ...this.demands.values()]) entry.heardAt = now;
  }

  dropSilent(now: number): void {
    for (const entries of [this.alive, this.demands]) {
      for (const [key, { heardAt }] of entries) if (now - heardAt > SILENCE_MS && entries.delete(key)) this.version++;
    }
    for (const node of this.leaving) if (!this.alive.has(node)) this.leaving.delete(node);
  }

  nodeOf(worker: string): NodeInfo | undefined {
    return this.alive.get(parseWorkerId(worker).node)?.node;
  }

  /**
   * Up to `want` workers, taken evenly from the nodes. Those of one node stand together, as ring neighbours do. Every
   * supervisor works out the same division, so runs keep out of each other's way with no one to arbitrate.
   */
  workers(want: number): string[] {
    const nodes = [...this.alive.values()]
      .filter(({ node }) => !this.leaving.has(node.id))
      .map(({ node }) => ({ ...node, taken: 0 }))
      .sort((a, b) => (a.id < b.id ? -1 : 1));
    const seats: typeof nodes = [];
    for (let slot = 0, open = nodes; open.length > 0; open = open.filter(({ workers }) => workers > slot)) {
      for (const node of open) seats.push(node);
      slot++;
    }
    if (seats.length === 0) return [];
    const { first, count } = this.share(want, seats.length);
    for (let seat = first; seat < first + count; seat++) seats[seat % seats.length].taken++;
    return nodes.flatMap(({ id, taken }) => Array.from({ length: taken }, (_, slot) => workerId(id, slot)));
  }

  /** The modest get what they want, and the rest share the remainder evenly. No run gets none. */
  private share(ownWant: number, seats: number): { first: number; count: number } {
    const others = [...this.demands].map(([run, { want }]) => ({ run, want })).filter(({ want }) => want > 0);
    const runs = [...others, { run: this.run, want: ownWant }].sort(
      (a, b) => a.want - b.want || (a.run < b.run ? -1 : 1),
    );
    for (let i = 0, first = 0; ; i++) {
      const count = Math.max(1, Math.min(runs[i].want, Math.floor((seats - first) / (runs.length - i))));
      if (runs[i].run === this.run) return { first, count };
      first += count;
    }
  }
}
