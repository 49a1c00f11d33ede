import type { Cost } from "../../src/result/result.js";
import type { Usage } from "../checkpoint/checkpoint.js";
import type { WorkerUsage } from "../messages/islands.js";
import { parseWorkerId } from "../messages/subjects.js";
import type { Term } from "./term.js";

/** A node that starts again under the same name has the same workers, as users see it. */
const keyOf = ({ node, worker, master }: Usage["workers"][number]): string =>
  `${parseWorkerId(worker).slot} ${master} ${node}`;

/** Sums up each worker's work, and the time that the workers spent waiting. */
export class UsageTracker {
  /** `past` has the usage of the terms that are over, and the seconds of the whole run. */
  private past: Usage;
  private usages = new Map<string, Usage["workers"][number]>();
  private sums = { calls: 0, fitnessMs: 0, searchMs: 0 };
  /** This term has had this many milliseconds, summed over its workers. */
  private engagedMs = 0;
  private term: Term | undefined = undefined;

  constructor(past: Usage | undefined) {
    this.past = past ?? { seconds: 0, workers: [], migrantWaitMs: 0, queueWaitMs: 0 };
  }

  get seconds(): number {
    return this.past.seconds;
  }

  get calls(): number {
    return [...this.past.workers, ...this.usages.values()].reduce(
      (sum, { calls, master }) => sum + (master ? 0 : calls),
      0,
    );
  }

  /** The run's clock stands still while no island can work. */
  pass(ms: number): void {
    if (!this.term?.underWay) return;
    this.past.seconds += ms / 1000;
    this.engagedMs += ms * this.term.workers.length;
  }

  begin(term: Term | undefined): void {
    this.past = this.usage();
    this.usages = new Map();
    this.sums = { calls: 0, fitnessMs: 0, searchMs: 0 };
    this.engagedMs = 0;
    this.term = term;
  }

  /** A worker reports its totals for the term, so a report that is late or repeated changes nothing. */
  credit(worked: WorkerUsage, node: string | undefined): void {
    const known = this.usages.get(worked.worker);
    const name = known?.node ?? node;
    if (name === undefined || (known && known.fitnessMs + known.searchMs > worked.fitnessMs + worked.searchMs)) return;
    const { worker, calls, fitnessMs, searchMs } = worked;
    this.sums.calls += calls - (known?.calls ?? 0);
    this.sums.fitnessMs += fitnessMs - (known?.fitnessMs ?? 0);
    this.sums.searchMs += searchMs - (known?.searchMs ?? 0);
    this.usages.set(worker, { worker, calls, fitnessMs, searchMs, node: name, master: worker === this.term?.master });
  }

  totals(): Omit<WorkerUsage, "worker"> {
    return { ...this.sums };
  }

  usage(): Usage {
    const { past, term } = this;
    const workers = new Map(past.workers.map((entry) => [keyOf(entry), { ...entry }]));
    let waitMs = this.engagedMs;
    for (const worked of this.usages.values()) {
      const entry = workers.get(keyOf(worked)) ?? { ...worked, calls: 0, fitnessMs: 0, searchMs: 0 };
      for (const field of ["calls", "fitnessMs", "searchMs"] as const) entry[field] += worked[field];
      workers.set(keyOf(worked), entry);
      if (!worked.master) waitMs -= worked.fitnessMs + worked.searchMs;
    }
    const field = term?.layout === "spread" && term.workers.length > 1 ? "migrantWaitMs" : "queueWaitMs";
    return { ...past, workers: [...workers.values()], [field]: past[field] + Math.max(0, waitMs) };
  }

  cost(): Cost {
    const { seconds, workers: all, migrantWaitMs, queueWaitMs } = this.usage();
    const workers = all.filter(({ master }) => !master);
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
      mode: this.term?.master ? "master-slave" : "islands",
      use: {
        fitness: sum("fitnessMs") / 1000,
        search: sum("searchMs") / 1000,
        waitingForMigrants: migrantWaitMs / 1000,
        waitingForWork: queueWaitMs / 1000,
      },
    };
  }
}
