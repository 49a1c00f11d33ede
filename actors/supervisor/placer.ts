import type { Brief } from "../messages/runs.js";
import { workerId } from "../subjects.js";
import { LayoutChooser } from "./layout.js";
import type { Roster } from "./roster.js";
import type { Placement, Term } from "./term.js";
import type { Timesheet } from "./timesheet.js";

const PACE_MS = 50;
/** More than any cluster has. */
const ALL = 1e9;

/** Decides which workers a run should use, and for what. */
export class Placer {
  private chooser: LayoutChooser | undefined = undefined;
  private last: (ReturnType<Timesheet["totals"]> & { term: Term; at: number; judged: number }) | undefined = undefined;

  constructor(
    private readonly brief: Brief,
    private readonly roster: Roster,
  ) {}

  /** How many workers the run can put to use. */
  get want(): number {
    const layout = this.chooser?.layout;
    const useful = layout === "gathered" ? 1 : layout === "spread" ? this.brief.outline.settings.islands : ALL;
    return Math.min(useful, this.brief.workers ?? ALL);
  }

  private get available(): number {
    return this.roster.workers(this.brief.workers ?? ALL).length;
  }

  /** Undefined while there is no node. */
  placement(): Placement | undefined {
    const { brief, roster } = this;
    if (roster.size === 0) return undefined;
    this.chooser ??= new LayoutChooser(brief.mode, brief.outline, this.available);
    const { layout } = this.chooser;
    const workers = roster.workers(this.want);
    const home = layout === "evaluators" ? roster.nodeOf(workers[0]) : undefined;
    // The steward mostly waits, so it is a thread beyond the node's workers.
    return { layout, workers, nodes: roster.nodes, steward: home && workerId(home.id, home.workers) };
  }

  /** The evaluators for a steward. Those of nodes that are leaving stay on if there are no others. */
  staffFor(term: Term): Pick<Placement, "workers" | "nodes"> {
    const { roster, brief } = this;
    const workers = roster.workers(brief.workers ?? ALL);
    return {
      workers: workers.length > 0 ? workers : term.workers.filter((worker) => roster.nodeOf(worker)),
      nodes: roster.nodes,
    };
  }

  isolate(): void {
    this.chooser?.isolate();
  }

  /** Measures the run's pace, and says whether that calls for another layout. */
  reconsider(term: Term, timesheet: Timesheet, judged: number, now: number): boolean {
    const { last } = this;
    if (last?.term === term && now - last.at < PACE_MS) return false;
    const totals = timesheet.totals();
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
