import type { Plan } from "../src/problem.js";
import { Cache } from "../src/scoring/cache.js";
import { Pacer } from "../src/scoring/pacer.js";
import { Scorer } from "../src/scoring/scorer.js";
import type { Server } from "../src/scoring/server.js";
import { type Berth, Host } from "./island/host.js";
import type { Effort } from "./messages/islands.js";
import type { Message, Publish } from "./messages/message.js";

/** How long a worker computes before it looks at its messages. */
const SLICE_MS = 1;

/** All that a worker knows of the world. */
export interface WorkerPort {
  run: string;
  worker: string;
  concurrency: number;
  clock(): number;
  publish: Publish;
  /** Replaces the subjects that it listens on, beside its own and the one for all workers. */
  listen(subjects: string[]): void;
  /** Asks for `work` to be called soon, because a promise from the problem has settled. */
  wake(): void;
}

/** One worker's part in one run. Call `work` after each message, and now and then without one. */
export class WorkerActor {
  private readonly pacer: Pacer;
  private readonly scorer: Scorer;
  private readonly server: Server;
  private readonly berth: Berth;
  private host: Host | undefined = undefined;
  private term = 0;
  private busyMs = 0;
  private workedUntil = 0;
  private awaitingScores = false;

  constructor(
    private readonly plan: Plan,
    private readonly port: WorkerPort,
  ) {
    this.pacer = new Pacer(port.clock);
    this.scorer = new Scorer(plan, this.pacer, port.concurrency, port.wake);
    this.server = plan.settings.cache ? new Cache(plan, this.scorer) : this.scorer;
    const effort = (): Effort => ({ calls: this.scorer.calls, busyMs: this.busyMs });
    this.berth = { run: port.run, worker: port.worker, publish: port.publish, effort };
  }

  receive(subject: string, message: Message): void {
    this.pacer.begin(SLICE_MS);
    if ("term" in message && message.term > this.term) {
      this.term = message.term;
      this.host?.close();
      this.host = undefined;
      this.port.listen([]);
    }
    if (message.type === "assign" && message.term === this.term && !this.host) {
      this.host = new Host(this.plan, this.berth, message, this.server, this.pacer);
      this.port.listen(this.host.subjects);
    }
    this.host?.receive(subject, message);
  }

  /** Does a slice of work, and says whether there is more. */
  work(): boolean {
    const { pacer } = this;
    pacer.begin(SLICE_MS);
    const from = this.awaitingScores ? this.workedUntil : pacer.now;
    const more = this.host?.work() ?? false;
    this.workedUntil = this.port.clock();
    this.awaitingScores = this.scorer.waiting;
    this.busyMs += this.workedUntil - from;
    return more;
  }
}
