import type { Emigrants } from "../../src/population/migration.js";
import type { Population } from "../../src/population/population.js";
import type { Plan } from "../../src/problem/plan.js";
import { migrantCount } from "../../src/settings/resolve.js";
import { destinations, sources } from "../../src/settings/topology.js";
import type { IslandSnapshot, Migrants } from "../messages/islands.js";
import type { MessageOf } from "../messages/message.js";

export type RingMessage = MessageOf<"migrants" | "want">;
export type SendToIsland = (island: number, message: RingMessage) => void;

/** An island's migrants, in and out. Both are kept for as long as anyone may have to go through an epoch again. */
export class Mailbox {
  private readonly island: number;
  private readonly destinations: number[];
  /** The inbox is keyed by source, in rising order, and then by epoch, so that a resent batch is not taken in twice. */
  private readonly inbox: Map<number, Map<number, Migrants>>;
  /** A source that has spent its budget sends no migrants after its epoch here. */
  private readonly lastEpochs = new Map<number, number>();
  private readonly outbox = new Map<number, Migrants>();
  /** A new checkpoint needs nothing that went out before this epoch. */
  private firstSaved = 0;

  constructor(
    private readonly plan: Plan,
    private readonly send: SendToIsland,
    snapshot: Pick<IslandSnapshot, "island" | "inbox" | "outbox">,
  ) {
    const { topology, islands } = plan.settings;
    this.island = snapshot.island;
    this.destinations = destinations(topology, islands, snapshot.island);
    this.inbox = new Map(sources(topology, islands, snapshot.island).map((source) => [source, new Map()]));
    for (const migrants of snapshot.inbox) this.receive(migrants);
    for (const migrants of snapshot.outbox) this.outbox.set(migrants.epoch, migrants);
  }

  get connected(): boolean {
    return this.destinations.length > 0;
  }

  publish(epoch: number, emigrants: Emigrants, last: boolean): void {
    const migrants: Migrants = { type: "migrants", from: this.island, epoch, last, ...emigrants };
    this.outbox.set(epoch, migrants);
    for (const island of this.destinations) this.send(island, migrants);
  }

  /** Sends the whole outbox again, for neighbours that have just been placed and so may lack any of it. */
  publishAgain(): void {
    for (const island of this.destinations) this.resend(island, 0);
  }

  receive(message: RingMessage): void {
    if (message.type === "want") {
      if (this.destinations.includes(message.from)) this.resend(message.from, message.epoch);
      return;
    }
    const { from, epoch, last, genes, merits } = message;
    const { settings, space } = this.plan;
    if (merits.length > migrantCount(settings) || genes.length !== merits.length * space.length) return;
    this.inbox.get(from)?.set(epoch, message);
    if (last && this.inbox.has(from)) this.lastEpochs.set(from, epoch);
  }

  private resend(island: number, fromEpoch: number): void {
    for (const migrants of this.outbox.values()) {
      if (migrants.epoch >= fromEpoch || migrants.last) this.send(island, migrants);
    }
  }

  /** Gives the migrants that were sent at the end of `epoch`, or undefined while some are still to come. */
  arrivals(epoch: number): Population[] | undefined {
    const arrivals: Population[] = [];
    for (const [source, byEpoch] of this.inbox) {
      const migrants = byEpoch.get(epoch);
      if (migrants) arrivals.push(migrants);
      else if (this.owes(source, epoch)) return undefined;
    }
    return arrivals;
  }

  askAgain(epoch: number): void {
    for (const [source, byEpoch] of this.inbox) {
      if (byEpoch.has(epoch) || !this.owes(source, epoch)) continue;
      this.send(source, { type: "want", from: this.island, epoch });
    }
  }

  private owes(source: number, epoch: number): boolean {
    return epoch >= 1 && epoch <= (this.lastEpochs.get(source) ?? Number.POSITIVE_INFINITY);
  }

  /** Drops what came in, and what went out, before these epochs. What went out is saved only from `firstSaved` on. */
  trim(firstIn: number, firstOut: number, firstSaved: number): void {
    this.firstSaved = firstSaved;
    for (const byEpoch of this.inbox.values()) dropBefore(byEpoch, firstIn);
    dropBefore(this.outbox, firstOut);
  }

  save(): Pick<IslandSnapshot, "inbox" | "outbox"> {
    return {
      inbox: [...this.inbox.values()].flatMap((byEpoch) => [...byEpoch.values()]),
      outbox: [...this.outbox.values()].filter(({ epoch, last }) => epoch >= this.firstSaved || last),
    };
  }
}

function dropBefore(byEpoch: Map<number, Migrants>, first: number): void {
  for (const { epoch, last } of byEpoch.values()) if (epoch < first && !last) byEpoch.delete(epoch);
}
