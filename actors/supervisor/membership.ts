import type { MessageOf } from "../messages/message.js";
import { hasLabels, type NodeInfo } from "../messages/runs.js";
import { parseWorkerId } from "../messages/subjects.js";
import { type Demand, fairShare } from "./fair-share.js";

/** A node counts as dead after this silence. Its main thread sends the heartbeats, and runs no user's code. */
const SILENCE_MS = 5000;

/** Tracks the nodes and the other runs that are alive, by their heartbeats. */
export class Membership {
  /** The version rises with each change that may alter this run's share of the workers. */
  version = 0;
  private readonly alive = new Map<string, { node: NodeInfo; heardAt: number }>();
  private readonly leaving = new Set<string>();
  /** These nodes cannot load the problem or have said that they are leaving, and never join again. */
  private readonly excluded = new Set<string>();
  private readonly demands = new Map<string, Demand & { heardAt: number }>();

  constructor(
    private readonly run: string,
    private readonly require?: readonly string[],
  ) {}

  get size(): number {
    return this.require ? this.staying.length : this.alive.size - this.leaving.size;
  }

  /** These nodes are alive, have the labels that the run requires, and are not leaving. */
  get staying(): NodeInfo[] {
    return this.allStaying.filter((node) => hasLabels(node, this.require));
  }

  private get allStaying(): NodeInfo[] {
    return [...this.alive.values()].map(({ node }) => node).filter(({ id }) => !this.leaving.has(id));
  }

  get nodes(): string[] {
    return [...this.alive.values()].filter(({ node }) => hasLabels(node, this.require)).map(({ node }) => node.id);
  }

  hear(node: NodeInfo, now: number): void {
    if (this.excluded.has(node.id)) return;
    if (!this.alive.has(node.id)) this.version++;
    this.alive.set(node.id, { node, heardAt: now });
  }

  hearPresence({ node, state }: MessageOf<"presence">, now: number): void {
    if (state === "here") this.hear(node, now);
    else if (state === "leaving") this.markLeaving(node.id, now);
    else this.exclude(node.id);
  }

  hearDemand({ run, want: workers, require }: MessageOf<"demand">, now: number): void {
    if (run === this.run) return;
    if ((this.demands.get(run)?.workers ?? 0) !== workers) this.version++;
    this.demands.set(run, { run, workers, require, heardAt: now });
  }

  exclude(node: string): void {
    this.excluded.add(node);
    this.leaving.delete(node);
    if (this.alive.delete(node)) this.version++;
  }

  /** The node gets no more work, but counts as alive while it hands over its islands. */
  private markLeaving(node: string, now: number): void {
    this.excluded.add(node);
    const entry = this.alive.get(node);
    if (entry) entry.heardAt = now;
    if (!entry || this.leaving.has(node)) return;
    this.leaving.add(node);
    this.version++;
  }

  isLeaving(worker: string): boolean {
    return this.leaving.has(parseWorkerId(worker).node);
  }

  /** Treats every node and run as heard just now, so that a pause of this process does not count as their silence. */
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

  /** Gives this run's fair share of the workers, which is at most `demand` of them. */
  workers(demand: number): string[] {
    const { run, require } = this;
    return fairShare(this.allStaying, { run, workers: demand, require }, [...this.demands.values()]);
  }
}
