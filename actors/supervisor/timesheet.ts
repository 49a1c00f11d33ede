import type { Cost } from "../../src/result.js";
import type { Hours } from "../messages/checkpoint.js";
import type { Effort } from "../messages/islands.js";
import { parseWorkerId } from "../subjects.js";
import type { Term } from "./term.js";

/** A node that starts again under the same name has the same workers, as users see it. */
const seatOf = ({ node, worker, steward }: Hours["workers"][number]): string =>
  `${parseWorkerId(worker).slot} ${steward} ${node}`;

/** Sums up who did what, and how long the workers waited. */
export class Timesheet {
  /** Of the terms that are over. */
  private past: Hours;
  private efforts = new Map<string, Hours["workers"][number]>();
  /** The worker-milliseconds that this term has had. */
  private engagedMs = 0;
  private term: Term | undefined = undefined;

  constructor(past: Hours | undefined) {
    this.past = past ?? { seconds: 0, workers: [], migrantWaitMs: 0, queueWaitMs: 0 };
  }

  get seconds(): number {
    return this.past.seconds;
  }

  /** The run's clock stands still while no island can work. */
  pass(ms: number): void {
    if (!this.term?.underWay) return;
    this.past.seconds += ms / 1000;
    this.engagedMs += ms * this.term.workers.length;
  }

  begin(term: Term | undefined): void {
    this.past = this.hours();
    this.efforts = new Map();
    this.engagedMs = 0;
    this.term = term;
  }

  credit(effort: Effort, node: string | undefined): void {
    const known = this.efforts.get(effort.worker);
    const name = known?.node ?? node;
    if (name === undefined || (known && known.fitnessMs + known.searchMs > effort.fitnessMs + effort.searchMs)) return;
    this.efforts.set(effort.worker, { ...effort, node: name, steward: effort.worker === this.term?.steward });
  }

  /** Of this term. */
  totals(): Omit<Effort, "worker"> {
    const sum = (field: "calls" | "fitnessMs" | "searchMs"): number =>
      [...this.efforts.values()].reduce((total, effort) => total + effort[field], 0);
    return { calls: sum("calls"), fitnessMs: sum("fitnessMs"), searchMs: sum("searchMs") };
  }

  hours(): Hours {
    const { past, term } = this;
    const workers = new Map(past.workers.map((entry) => [seatOf(entry), { ...entry }]));
    let waitMs = this.engagedMs;
    for (const effort of this.efforts.values()) {
      const entry = workers.get(seatOf(effort)) ?? { ...effort, calls: 0, fitnessMs: 0, searchMs: 0 };
      for (const field of ["calls", "fitnessMs", "searchMs"] as const) entry[field] += effort[field];
      workers.set(seatOf(effort), entry);
      if (!effort.steward) waitMs -= effort.fitnessMs + effort.searchMs;
    }
    const field = term?.layout === "spread" && term.workers.length > 1 ? "migrantWaitMs" : "queueWaitMs";
    return { ...past, workers: [...workers.values()], [field]: past[field] + Math.max(0, waitMs) };
  }

  cost(): Cost {
    const { seconds, workers: all, migrantWaitMs, queueWaitMs } = this.hours();
    const workers = all.filter(({ steward }) => !steward);
    const sum = (field: "calls" | "fitnessMs" | "searchMs"): number =>
      workers.reduce((total, entry) => total + entry[field], 0);
    return {
      seconds,
      calls: sum("calls"),
      workers: workers
        .map(({ node, worker, calls, fitnessMs, searchMs }) => ({
          node,
          worker: parseWorkerId(worker).slot,
          calls,
          busySeconds: (fitnessMs + searchMs) / 1000,
        }))
        .sort((a, b) => a.node.localeCompare(b.node) || a.worker - b.worker),
      mode: this.term?.steward ? "master-slave" : "islands",
      use: {
        fitness: sum("fitnessMs") / 1000,
        search: sum("searchMs") / 1000,
        waitingForMigrants: migrantWaitMs / 1000,
        waitingForWork: queueWaitMs / 1000,
      },
    };
  }
}
