import { setTimeout as sleep } from "node:timers/promises";
import type { Checkpoint } from "../../actors/checkpoint/checkpoint.js";
import { isUnspent } from "../../actors/checkpoint/resume.js";
import { type Message, PROTOCOL, REPEAT_MS } from "../../actors/messages/message.js";
import type { NodeInfo, Outcome } from "../../actors/messages/runs.js";
import { subjects } from "../../actors/messages/subjects.js";
import { Supervisor } from "../../actors/supervisor/supervisor.js";
import { messageOf, RunError } from "../../src/errors.js";
import type { Genes } from "../../src/genome/genome.js";
import { checkStates } from "../../src/islands/state.js";
import { type Lease, LeaseLost } from "../store/lease.js";
import type { RunRecord } from "../store/record.js";
import { reasonOfStoreError, StoreUnavailable } from "../store/store.js";
import type { Link } from "../transport/link.js";

const TICK_MS = 25;
/** A supervisor that cannot reach the store for this long past its lease gives up. Any node takes over once it can. */
const CUT_OFF_MS = 8000;

/** Runs one supervisor actor, keeps its lease, and stores what it produces. */
export class SupervisorRunner {
  private readonly run: string;
  private supervisor: Supervisor | undefined = undefined;
  private stored: Checkpoint | undefined = undefined;
  /** The runner must end before the run does, because of this error. */
  private cut: unknown = undefined;
  private resigning = false;
  private wake = (): void => {};

  constructor(
    private readonly link: Link,
    private readonly lease: Lease,
  ) {
    this.run = lease.record.name;
  }

  /** Resolves when the run has ended, or is another's to supervise. It never rejects. */
  async serve(findNodes: () => Promise<NodeInfo[]>): Promise<void> {
    const { link, run } = this;
    link.log.info({ run, fencingToken: this.lease.record.fencingToken }, "supervising a run");
    let renewing = false;
    const renewal = setInterval(async () => {
      if (renewing) return;
      renewing = true;
      await this.renew();
      renewing = false;
    }, REPEAT_MS);
    const ticks = setInterval(() => this.act((supervisor, now) => supervisor.tick(now)), TICK_MS);
    const subscriptions = [subjects.supervisor(run), subjects.presence, subjects.demands].map((subject) =>
      link.listen(subject, (message, attempt) => this.hear(message, attempt)),
    );
    try {
      await this.loop(await this.start(findNodes));
    } catch (error) {
      await this.breakOff(error);
    }
    this.cut ??= new LeaseLost();
    clearInterval(renewal);
    clearInterval(ticks);
    for (const unsubscribe of subscriptions) unsubscribe();
  }

  /** Stores the last checkpoint, and leaves the run to another node. */
  resign(): void {
    this.resigning = true;
    this.wake();
  }

  private async start(findNodes: () => Promise<NodeInfo[]>): Promise<Supervisor> {
    const { repository } = this.link;
    const { record } = this.lease;
    const [outline, checkpoint, nodes] = await Promise.all([
      repository.outline(record),
      repository.checkpoint(this.run, record.checkpoints, (text) => this.tellClients({ type: "notice", text })),
      findNodes(),
    ]);
    const notice = checkpoint && checkStates(outline, checkpoint.islands);
    if (notice) this.tellClients({ type: "notice", text: notice });
    const spec = {
      run: this.run,
      outline,
      mode: record.mode,
      workers: record.workers,
      require: record.require,
      history: record.history ?? "auto",
    };
    const publish = (subject: string, message: Message): void => {
      // A supervisor that was frozen says nothing until it knows that it has not been replaced.
      if (this.lease.overdueMs < 0) this.link.send(subject, message, record.attempt);
    };
    this.supervisor = new Supervisor(
      { spec, fencingToken: record.fencingToken, checkpoint, nodes },
      publish,
      performance.now(),
    );
    this.stored = this.supervisor.checkpoint;
    this.obey();
    this.act((supervisor, now) => supervisor.tick(now));
    return this.supervisor;
  }

  private async loop(supervisor: Supervisor): Promise<void> {
    for (;;) {
      if (this.cut) throw this.cut;
      try {
        if (supervisor.outcome) return await this.close(supervisor.outcome, supervisor);
        if (supervisor.checkpoint !== this.stored) await this.commit(supervisor.checkpoint, () => ({}));
        else if (this.resigning) return await this.handOver();
        else await new Promise<void>((resolve) => (this.wake = resolve));
      } catch (error) {
        if (!(error instanceof StoreUnavailable) || this.resigning) throw error;
        await sleep(REPEAT_MS / 4);
      }
    }
  }

  private act(step: (supervisor: Supervisor, now: number) => void): void {
    const { supervisor } = this;
    if (!supervisor || this.cut) return;
    try {
      step(supervisor, performance.now());
    } catch (error) {
      // One run's fault must not take down the node and the other runs on it.
      this.link.log.error({ run: this.run, err: error }, "the supervisor failed");
      supervisor.abandon(`the supervisor failed: ${messageOf(error)}`);
    }
    if (supervisor.outcome || supervisor.checkpoint !== this.stored) this.wake();
  }

  private hear(message: Message, attempt: unknown): void {
    const general = message.type === "demand" || (message.type === "presence" && message.protocol === PROTOCOL);
    if (message.type === "changed") void this.renew();
    else if (general || attempt === this.lease.record.attempt)
      this.act((supervisor, now) => supervisor.receive(message, now));
  }

  private obey(): void {
    const { desiredState, graceSeconds = 0 } = this.lease.record;
    this.act((supervisor, now) => supervisor.setDesiredState(desiredState, now, 1000 * graceSeconds));
  }

  private async renew(): Promise<void> {
    if (this.cut || this.lease.record.supervisor === null) return;
    try {
      await this.lease.renew(({ status }) => ({ status: this.supervisor?.status() ?? status }));
      this.obey();
    } catch (error) {
      if (error instanceof StoreUnavailable && this.lease.overdueMs < CUT_OFF_MS) return;
      this.cut ??= error;
      this.wake();
    }
  }

  /** Stores a checkpoint if it is new, and names it in the record with whatever else changes. */
  private async commit(
    checkpoint: Checkpoint,
    more: (latest: string[]) => Partial<RunRecord>,
    best?: Genes,
  ): Promise<void> {
    const { repository } = this.link;
    const before = await repository.store.keys(this.run);
    const key = checkpoint === this.stored ? undefined : await repository.putCheckpoint(this.run, checkpoint);
    const record = await this.lease.renew(({ checkpoints, unspent }) => {
      const latest = [...new Set([...(key ? [key] : []), ...checkpoints])].slice(0, 2);
      return { checkpoints: latest, unspent: key && isUnspent(checkpoint) ? key : unspent, ...more(latest) };
    });
    this.stored = checkpoint;
    // What stays behind now goes with the next sweep, or with the run.
    await repository.sweep(record, before, { checkpoint, best }).catch(() => {});
  }

  private async close(outcome: Outcome, supervisor: Supervisor): Promise<void> {
    const over = { supervisor: null, status: supervisor.status() };
    if (outcome.type === "result") {
      const result = await this.link.repository.put(this.run, "result", outcome.result);
      const finished = { ...over, state: "finished", reason: outcome.result.stop, result } as const;
      await this.commit(
        supervisor.checkpoint,
        (latest) => ({ ...finished, checkpoints: latest.slice(0, 1) }),
        outcome.result.best.genes,
      );
    } else {
      const reason = outcome.type === "failed" ? outcome.reason : null;
      const soFar = outcome.type === "failed" && outcome.result;
      const result = soFar ? await this.link.repository.put(this.run, "result", soFar) : null;
      await this.commit(supervisor.checkpoint, () => ({ ...over, state: outcome.type, reason, result }));
    }
    this.announceEnd();
  }

  private announceEnd(): void {
    const { link, run } = this;
    const { state, reason, attempt } = this.lease.record;
    link.log.info({ run, state, reason }, "the run ended");
    link.send(subjects.allWorkers(run), { type: "end" }, attempt);
    link.send(subjects.demands, { type: "demand", run, want: 0 });
    this.tellClients({ type: "changed" });
  }

  private async handOver(): Promise<void> {
    await this.lease.renew(() => ({ supervisor: null }));
    this.link.send(subjects.allNodes, { type: "nudge", run: this.run, node: null });
  }

  /** Lets go of the run after an error, and makes it fail unless another node can go on with it. */
  async breakOff(error: unknown): Promise<void> {
    const { link, run } = this;
    this.cut ??= error;
    if (error instanceof LeaseLost || error instanceof StoreUnavailable) {
      link.log.warn({ run }, "no longer supervising the run");
      await this.clearAwayIfRemoved().catch(() => {});
      return;
    }
    const reason =
      error instanceof RunError ? reasonOfStoreError(error, run) : `the supervisor failed: ${messageOf(error)}`;
    try {
      await this.lease.renew(() => ({ state: "failed", reason, supervisor: null }));
      this.announceEnd();
    } catch {
      link.log.error({ run, reason }, "the run cannot be stored");
      this.tellClients({ type: "notice", text: reason, fatal: true });
    }
  }

  /** A run that was removed under its supervisor has workers left, and perhaps a checkpoint that came too late. */
  private async clearAwayIfRemoved(): Promise<void> {
    const { store } = this.link.repository;
    if (await store.read(this.run)) return;
    this.announceEnd();
    await store.dropJournal(this.run);
    for (const key of await store.keys(this.run))
      if (/^(checkpoint|result|files)-/.test(key)) await store.drop(this.run, key);
  }

  private tellClients(message: Message): void {
    this.link.send(subjects.events(this.run), message, this.lease.record.attempt);
  }
}
