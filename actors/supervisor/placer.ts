import { idleNotice, LEAST_BUSY } from "../idle-notice.js";
import type { RunSpec } from "../messages/runs.js";
import { workerId } from "../messages/subjects.js";
import { LayoutChooser } from "./layout.js";
import type { Membership } from "./membership.js";
import { type Holdings, planMoves } from "./moves.js";
import type { Placement, Term } from "./term.js";
import type { UsageTracker } from "./usage.js";

/** A pace is measured over at least this long. */
const PACE_MS = 50;
/** This number stands for all workers, as it is more than any cluster has. */
const ALL = 1e9;

/** Decides which workers a run should use, and for what. */
export class Placer {
  private chooser: LayoutChooser | undefined = undefined;
  /** The run's share is counted once for each version of the membership. */
  private share: { version: number; workers: number } | undefined = undefined;
  private last: (ReturnType<UsageTracker["totals"]> & { term: Term; at: number; judged: number }) | undefined =
    undefined;

  constructor(
    private readonly spec: RunSpec,
    private readonly membership: Membership,
  ) {}

  /** The run can put this many workers to use. */
  get demand(): number {
    const layout = this.chooser?.layout;
    const useful = layout === "gathered" ? 1 : layout === "spread" ? this.spec.outline.settings.islands : ALL;
    return Math.min(useful, this.mostEvaluators);
  }

  /** A window keeps no more workers busy than it is wide, but the batches of a local search may be wider. */
  private get mostEvaluators(): number {
    const { parallel, localSearch } = this.spec.outline.settings;
    return Math.min(this.spec.workers ?? ALL, localSearch ? ALL : (parallel ?? ALL));
  }

  private get available(): number {
    const { membership, spec } = this;
    if (this.share?.version !== membership.version)
      this.share = { version: membership.version, workers: membership.workers(spec.workers ?? ALL).length };
    return this.share.workers;
  }

  /** Gives the placement that the run should have now, or undefined while there is no node. */
  placement(): Placement | undefined {
    const { spec, membership } = this;
    if (membership.size === 0) return undefined;
    this.chooser ??= new LayoutChooser(spec.mode, spec.outline, this.available);
    const { layout } = this.chooser;
    const workers = membership.workers(this.demand);
    const home = layout === "evaluators" ? membership.nodeOf(workers[0]) : undefined;
    // The master mostly waits, so it is a thread beyond the node's workers.
    return { layout, workers, nodes: membership.nodes, master: home && workerId(home.id, home.workers) };
  }

  /**
   * Gives the holdings that must change for a term to go on without the `lost` workers, and with those that the
   * `placement` adds. It gives undefined if that takes a new term.
   */
  moves(term: Term, placement: Placement, lost: readonly string[]): Holdings | undefined {
    const survivors = new Map(term.holdings);
    for (const worker of lost) survivors.delete(worker);
    const anyLeaving = [...survivors.keys()].some((worker) => this.membership.isLeaving(worker));
    if (!term.allowsMoves || placement.layout !== term.layout || survivors.size === 0 || anyLeaving) return undefined;
    const room = Math.max(0, placement.workers.length - survivors.size);
    const newcomers = placement.workers.filter((worker) => !survivors.has(worker)).slice(0, room);
    const orphans = lost.flatMap((worker) => term.holdings.get(worker) ?? []);
    return planMoves(survivors, orphans, newcomers);
  }

  /** Gives the evaluators for a master. Those of nodes that are leaving stay on if there are no others. */
  evaluatorsFor(term: Term): Pick<Placement, "workers" | "nodes"> {
    const { membership } = this;
    const workers = membership.workers(this.mostEvaluators);
    return {
      workers: workers.length > 0 ? workers : term.workers.filter((worker) => membership.nodeOf(worker)),
      nodes: membership.nodes,
    };
  }

  /** Gives a notice if the run leaves many workers without work because its window is narrow. */
  idleNotice(term: Term): string | undefined {
    const busy = this.mostEvaluators / this.available;
    return term.master && busy < LEAST_BUSY ? idleNotice(this.spec.outline.settings, this.available, busy) : undefined;
  }

  /** Keeps the fitness away from the islands from now on, since it has ended a worker that held some. */
  isolate(): void {
    this.chooser?.isolate();
  }

  checkFailures(): void {
    this.chooser?.checkFailures();
  }

  /** Measures the run's pace, and says whether that calls for another layout. */
  reconsider(term: Term, usage: UsageTracker, judged: number, now: number): boolean {
    const { last } = this;
    if (last?.term === term && now - last.at < PACE_MS) return false;
    const totals = usage.totals();
    if (last?.term === term && totals.calls === last.calls) return false;
    this.last = { ...totals, term, at: now, judged };
    if (last?.term !== term) return false;
    const calls = totals.calls - last.calls;
    const [fitnessMs, searchMs] = [totals.fitnessMs - last.fitnessMs, totals.searchMs - last.searchMs];
    const pace = {
      now,
      workers: this.available,
      epochMs: (now - last.at) / (judged - last.judged),
      busy: (fitnessMs + searchMs) / (now - last.at) / term.workers.length,
      fitnessMs: fitnessMs / calls,
      searchMs: searchMs / calls,
      wallMs: (now - last.at) / calls,
    };
    return this.chooser?.reconsider(pace) ?? false;
  }
}
