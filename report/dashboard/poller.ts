import { cpus } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { subjects } from "../../actors/messages/subjects.js";
import { listNodes, type NodeSummary, nodeSummaryOf } from "../../cluster/client/list-nodes.js";
import { listRuns, type RunSummary } from "../../cluster/client/status.js";
import type { Presence } from "../../cluster/transport/discover.js";
import type { Link } from "../../cluster/transport/link.js";
import { messageOf } from "../../src/errors.js";
import type { Tone } from "../page.js";
import { plural } from "../text.js";

const POLL_MS = 1000;
/**
 * A node sends a heartbeat each second, and is shown as lost after this many polls without one. The supervisor waits a
 * little longer, so the loss shows before the recovery.
 */
const MISSES_TO_LOSE = 4;
const MISSES_TO_FORGET = 3600;
const MOST_EVENTS = 100;

export interface KnownNode extends NodeSummary {
  state: Presence["state"] | "lost";
  /** This counts the successful polls since the node's last heartbeat. */
  misses: number;
}

export interface ClusterEvent {
  at: number;
  tone: Tone;
  text: string;
}

/** Watches the nodes and the runs, whether or not a page is open, and notes what changes. It changes nothing. */
export class Poller {
  runs: RunSummary[] = [];
  /** The newest event comes first. */
  readonly events: ClusterEvent[] = [];
  /** While the store cannot be read, this says why. */
  outage: string | undefined = undefined;
  private readonly known = new Map<string, KnownNode>();
  private readonly placements = new Map<string, { nodes: string[]; supervisor: string }>();
  private polled = false;
  private busy = busyTime();

  constructor(private readonly link: Link) {}

  get nodes(): KnownNode[] {
    return [...this.known.values()].sort((a, b) => a.name.localeCompare(b.name));
  }

  /** Polls once, and then goes on polling in the background until `signal` aborts. */
  async start(signal: AbortSignal): Promise<void> {
    const unsubscribe = this.link.listen(subjects.presence, (message) => {
      if (message.type === "presence") this.onPresence(message);
    });
    signal.addEventListener("abort", unsubscribe);
    this.link.send(subjects.allNodes, { type: "roll" });
    await this.poll();
    void (async () => {
      while (await sleep(POLL_MS, true, { signal }).catch(() => false)) await this.poll();
    })();
  }

  private note(tone: Tone, text: string): void {
    if (!this.polled) return;
    this.events.unshift({ at: Date.now(), tone, text });
    this.events.splice(MOST_EVENTS);
  }

  private onPresence(presence: Presence): void {
    const { node, state } = presence;
    const before = this.known.get(node.id)?.state;
    if (state === "gone" && before !== "gone") this.note("plain", `Node ${node.name} left.`);
    if (state === "here" && before !== "here") this.note("good", `Node ${node.name} ${before ? "is back" : "joined"}.`);
    // A node that is started again has a new id.
    for (const [id, other] of this.known) if (other.name === node.name && isAway(other)) this.known.delete(id);
    this.known.set(node.id, { ...nodeSummaryOf(presence), state, misses: 0 });
  }

  private async poll(): Promise<void> {
    try {
      const runs = await listRuns(this.link);
      if (this.outage) this.note("good", `The ${this.link.local ? "store" : "server"} is back.`);
      this.outage = undefined;
      if (this.link.local) await this.measureMachine();
      else this.countMisses();
      await this.followRuns(runs);
    } catch (error) {
      if (!this.outage) this.note("bad", `The ${this.link.local ? "store" : "server"} does not answer.`);
      this.outage = messageOf(error);
      // No heartbeat can arrive while the server is unreachable, so no node is blamed for its silence.
      for (const node of this.known.values()) if (!isAway(node)) node.misses = 0;
    }
    this.polled = true;
  }

  private async measureMachine(): Promise<void> {
    const [node] = await listNodes(this.link);
    const [before, now] = [this.busy, busyTime()];
    this.busy = now;
    const load = this.polled ? (now.ms - before.ms) / (now.at - before.at) : null;
    this.known.set(node.name, { ...node, load, state: "here", misses: 0 });
  }

  private countMisses(): void {
    for (const [id, node] of this.known) {
      if (++node.misses > MISSES_TO_FORGET) this.known.delete(id);
      if (isAway(node) || node.misses < MISSES_TO_LOSE) continue;
      node.state = "lost";
      this.note("bad", `Node ${node.name} was lost.`);
    }
  }

  private async followRuns(runs: RunSummary[]): Promise<void> {
    const before = new Map(this.runs.map(({ name, state }) => [name, state]));
    this.runs = runs;
    for (const { name, state } of runs) {
      const told = state === "finished" || state === "failed" ? state : `is ${state}`;
      if (before.get(name) !== state) this.note(state === "failed" ? "bad" : "plain", `Run ${name} ${told}.`);
      if (state === "running") await this.followPlacement(name);
      else if (state !== "waiting") this.placements.delete(name);
    }
  }

  private async followPlacement(run: string): Promise<void> {
    const { status, supervisor } = (await this.link.repository.read(run))?.record ?? {};
    if (!status || !supervisor || status.islands.some(([home]) => home < 0)) return;
    const nodes = [...new Set(status.nodes)].sort();
    const before = this.placements.get(run);
    this.placements.set(run, { nodes, supervisor: supervisor.node });
    if (!before) return;
    if (before.supervisor !== supervisor.node)
      this.note("warn", `Node ${supervisor.node} took over as supervisor of ${run}.`);
    if (before.nodes.join() === nodes.join()) return;
    const dropped = before.nodes.filter((name) => !nodes.includes(name));
    const lostANode = this.nodes.some(
      ({ name, state, misses }) => dropped.includes(name) && state !== "gone" && misses > 1,
    );
    const where = nodes.length > 4 ? plural(nodes.length, "node") : nodes.join(", ");
    this.note("good", `Run ${run} ${lostANode ? "recovered" : "moved"}: its islands are now on ${where}.`);
  }
}

export function isAway({ state }: KnownNode): boolean {
  return state === "lost" || state === "gone";
}

/** Gives the time that all of this machine's cores have worked, and the moment of the reading. */
function busyTime(): { ms: number; at: number } {
  return { ms: cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0), at: performance.now() };
}
