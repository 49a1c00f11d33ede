import type { WorkerCost } from "../../src/result.js";
import type { Effort } from "../messages/islands.js";
import type { NodeInfo } from "../messages/runs.js";
import { parseWorkerId, workerId } from "../subjects.js";

/** A node's main thread runs no user's code, so a slow evaluation does not make it silent. */
const SILENCE_MS = 5000;

/** The nodes that are alive, and what their workers have done for the run. */
export class Roster {
  /** Counts joins and departures. */
  version = 0;
  private readonly alive = new Map<string, { node: NodeInfo; heardAt: number }>();
  private readonly efforts = new Map<string, Effort & { node: string }>();

  hear(node: NodeInfo, now: number): void {
    if (!this.alive.has(node.id)) this.version++;
    this.alive.set(node.id, { node, heardAt: now });
  }

  remove(node: string): void {
    if (this.alive.delete(node)) this.version++;
  }

  excuse(now: number): void {
    for (const entry of this.alive.values()) entry.heardAt = now;
  }

  dropSilent(now: number): void {
    for (const [id, { heardAt }] of this.alive) if (now - heardAt > SILENCE_MS) this.remove(id);
  }

  has(worker: string): boolean {
    return this.alive.has(parseWorkerId(worker).node);
  }

  nameOf(worker: string): string {
    const { node } = parseWorkerId(worker);
    return this.alive.get(node)?.node.name ?? node;
  }

  /** Up to `most` workers, taken evenly from the nodes. Those of one node stand together, as ring neighbours do. */
  workers(most: number): string[] {
    const nodes = [...this.alive.values()].map(({ node }) => ({ ...node, taken: 0 }));
    const total = nodes.reduce((sum, node) => sum + node.workers, 0);
    for (let left = Math.min(most, total), turn = 0; left > 0; turn++) {
      const node = nodes[turn % nodes.length];
      if (node.taken === node.workers) continue;
      node.taken++;
      left--;
    }
    return nodes.flatMap(({ id, taken }) => Array.from({ length: taken }, (_, slot) => workerId(id, slot)));
  }

  credit(worker: string, effort: Effort): void {
    const known = this.efforts.get(worker);
    if (known && known.busyMs > effort.busyMs) return;
    this.efforts.set(worker, { ...effort, node: known?.node ?? this.nameOf(worker) });
  }

  get busyMs(): number {
    return [...this.efforts.values()].reduce((sum, { busyMs }) => sum + busyMs, 0);
  }

  costs(): WorkerCost[] {
    return [...this.efforts]
      .map(([id, { node, calls, busyMs }]) => ({
        node,
        worker: parseWorkerId(id).slot,
        calls,
        busySeconds: busyMs / 1000,
      }))
      .sort((a, b) => a.node.localeCompare(b.node) || a.worker - b.worker);
  }
}
