import type { Cost } from "../../src/result/result.js";
import { IDLE_NOTICE_MS } from "../idle-notice.js";
import type { UnfitNode } from "../messages/islands.js";
import type { NodeInfo } from "../messages/runs.js";
import type { Membership } from "./membership.js";
import type { Placer } from "./placer.js";
import type { Term } from "./term.js";

const LONGEST_CAUSE = 300;

/** Tells the user once what is wrong with a node or holds the run up, and remembers for the result which nodes were left out. */
export class Notices {
  private readonly namedForPowers = new Set<string>();
  private mentionedIdle = false;
  private readonly reasons = new Map<string, string>();
  /** The master has left out the nodes with these ids. */
  private unfit = new Set<string>();

  constructor(
    private readonly membership: Membership,
    private readonly notify: (text: string) => void,
  ) {}

  get anyUnfit(): boolean {
    return this.unfit.size > 0;
  }

  get leftOut(): Cost["leftOut"] {
    return this.reasons.size > 0 ? [...this.reasons].map(([node, reason]) => ({ node, reason })) : undefined;
  }

  namePowers(): void {
    for (const { name, unusualPowers } of this.membership.staying) {
      if (!unusualPowers || this.namedForPowers.has(name)) continue;
      this.namedForPowers.add(name);
      this.notify(
        `On node ${name}, \`**\` and Math.pow differ in the last bit from other machines. ` +
          "If the problem uses them, this seed may give another result elsewhere. Node.js 20 and 22 give the usual values.",
      );
    }
  }

  /** Mentions workers that are idle, and nodes that keep a term from starting. The run has taken `seconds` so far. */
  mentionDelays(term: Term, placer: Placer, seconds: number, now: number): void {
    const idle = this.mentionedIdle || 1000 * seconds < IDLE_NOTICE_MS ? undefined : placer.idleNotice(term);
    if (idle) this.notify(idle);
    this.mentionedIdle ||= idle !== undefined;
    const late = [...new Set(term.overdue(now).map((worker) => this.membership.nodeOf(worker)?.name))].join(", ");
    if (late)
      this.notify(
        `The run is waiting for ${late}, where a worker is still loading the problem or ending an evaluation.`,
      );
  }

  onRefusal({ name }: NodeInfo, reason: string): void {
    this.reasons.set(name, reason);
    this.notify(`Node ${name} is left out: ${reason}`);
  }

  /** A new master finds out for itself which nodes are unfit. */
  onNewTerm(): void {
    this.unfit.clear();
  }

  onUnfit(nodes: readonly UnfitNode[]): void {
    const before = this.unfit;
    const nameOf = (id: string): string | undefined => this.membership.staying.find((node) => node.id === id)?.name;
    this.unfit = new Set(nodes.map(({ node }) => node));
    for (const id of before)
      if (!this.unfit.has(id) && nameOf(id)) this.notify(`Node ${nameOf(id)} works again, and is taken back.`);
    for (const { node, cause } of nodes) {
      const name = before.has(node) ? undefined : nameOf(node);
      if (name === undefined) continue;
      const reason = `for a genome that has a score, the fitness there ${cause.slice(0, LONGEST_CAUSE)}`;
      this.reasons.set(name, reason);
      this.notify(`Node ${name} is left out until it works again: ${reason}`);
    }
  }
}
