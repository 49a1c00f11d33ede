import { REPEAT_MS } from "../../actors/messages/message.js";
import type { NodeInfo, Progress } from "../../actors/messages/runs.js";
import { subjects } from "../../actors/messages/subjects.js";
import { RunError } from "../../src/errors.js";
import type { HistoryRow } from "../../src/result/history.js";
import { graceOf } from "../grace.js";
import { LiveHistory } from "../history/live.js";
import { describeLabels } from "../labels.js";
import { ClusterNode } from "../node/node.js";
import { SupervisorRunner } from "../node/supervisor-runner.js";
import { Lease } from "../store/lease.js";
import { LEASE_MS, type RunRecord } from "../store/record.js";
import type { VersionedRecord } from "../store/runs.js";
import { StoreUnavailable } from "../store/store.js";
import { rollCall } from "../transport/discover.js";
import type { Link } from "../transport/link.js";
import { stateOf } from "./status.js";

const POLL_MS = REPEAT_MS / 2;
/** A request to stop waits this long for a server that does not answer. */
const GIVE_UP_MS = 5000;
const NO_ANSWER =
  "The server does not answer. The run goes on when it is back. If its disk is full, free some and restart it.";

export interface Watcher {
  /** Aborting this signal stops the run. */
  signal?: AbortSignal;
  /** The run calls this about ten times a second. */
  onProgress?(progress: Progress): void;
  /** The run calls this with a sentence on what it is waiting for, or has recovered from. */
  onNotice?(text: string): void;
  /** This callback gets each row of the history once and in order, as soon as the row is sure to be in the result. */
  onEvaluation?(row: HistoryRow): void;
}

export interface Following extends Watcher {
  /** Aborting this signal ends the following, and the run goes on. */
  leave?: AbortSignal;
  /** There is no server, and this process carries out the run. */
  hosting?: boolean;
}

/**
 * Follows a run until it has finished, failed or paused. Only the stored record decides that; messages merely make the
 * follower read it sooner.
 */
export function follow(link: Link, record: RunRecord, following: Following): Promise<RunRecord> {
  return new Follower(link, record, following).follow();
}

/** Asks the run's supervisor to pause or to stop it. The request is stored, so a later supervisor sees it too. */
export async function requestState(
  link: Link,
  run: string,
  desiredState: "pause" | "stop",
  graceSeconds = 0,
): Promise<RunRecord> {
  const record = await link.repository.change(run, (before) => {
    const open =
      before.state === "running"
        ? before.desiredState !== "stop"
        : before.state === "paused" && desiredState === "stop";
    if (open) return { ...before, desiredState, graceSeconds, state: "running" };
    // A stop that is waiting for evaluations can be cut short.
    const sooner = before.state === "running" && desiredState === "stop" && graceSeconds < (before.graceSeconds ?? 0);
    return sooner ? { ...before, graceSeconds } : before;
  });
  link.send(subjects.supervisor(run), { type: "changed" });
  return record;
}

class Follower {
  private endWait = (): void => {};
  private pollDue = false;
  private failure: unknown = undefined;
  private progressAt = Number.NEGATIVE_INFINITY;
  /** A supervisor renews its lease by writing the record, so a revision that stays means that none is left. */
  private seen = { revision: -1, since: 0 };
  private explainedRevision: number | undefined = undefined;
  private notice: string | undefined = undefined;
  private history: LiveHistory | undefined = undefined;
  private toldOfWait = false;
  private stopWantedAt: number | undefined = undefined;

  constructor(
    private readonly link: Link,
    private record: RunRecord,
    private readonly following: Following,
  ) {}

  async follow(): Promise<RunRecord> {
    const { signal, leave } = this.following;
    const wake = (): void => {
      this.pollDue = true;
      this.endWait();
    };
    const unsubscribe = this.link.listen(subjects.events(this.record.name), (message, attempt) => {
      if (attempt !== this.record.attempt) return;
      if (message.type === "progress") {
        const { type, ...progress } = message;
        this.progressAt = performance.now();
        this.guard(() => this.show(progress));
      } else if (message.type === "notice" && message.fatal) this.failure ??= new RunError(message.text);
      else if (message.type === "notice") this.guard(() => this.following.onNotice?.(message.text));
      if (message.type === "changed" || this.failure) wake();
    });
    const timer = setInterval(wake, POLL_MS);
    for (const source of [signal, leave]) source?.addEventListener("abort", wake);
    try {
      while (!leave?.aborted && !(await this.poll())) {
        if (!this.pollDue) await new Promise<void>((resolve) => (this.endWait = resolve));
        this.pollDue = false;
        if (this.failure) throw this.failure;
      }
      return this.record;
    } finally {
      for (const source of [signal, leave]) source?.removeEventListener("abort", wake);
      clearInterval(timer);
      unsubscribe();
    }
  }

  private guard(callback: () => void): void {
    try {
      callback();
    } catch (error) {
      this.failure ??= error;
    }
  }

  /** Reads the record once, and returns true if the run is no longer running. */
  private async poll(): Promise<boolean> {
    const { link, following } = this;
    const { name } = this.record;
    try {
      if (following.onEvaluation) this.history ??= await LiveHistory.open(link.repository, this.record);
      if (following.signal?.aborted && this.record.desiredState !== "stop") {
        this.stopWantedAt ??= performance.now();
        await requestState(link, name, "stop", graceOf(following.signal));
      }
      const versioned = await link.repository.read(name);
      if (!versioned) throw new RunError(`run ${name} has been removed`);
      this.record = versioned.record;
      // A stop that came while the run was pausing still holds.
      if (versioned.record.state === "paused" && versioned.record.desiredState === "stop") {
        await requestState(link, name, "stop");
        return false;
      }
      if (versioned.record.state === "running") await this.checkSupervision(versioned);
      await this.history?.poll(this.record, (row) => following.onEvaluation?.(row));
      return this.record.state !== "running";
    } catch (error) {
      if (!(error instanceof StoreUnavailable)) throw error;
      if (
        performance.now() - (this.stopWantedAt ?? Number.POSITIVE_INFINITY) >
        GIVE_UP_MS + 1000 * graceOf(following.signal)
      ) {
        throw new RunError(`${error.message}; once it is back, \`atoll stop ${name}\` stops the run`);
      }
      this.seen.revision = -1;
      this.explainedRevision = undefined;
      this.notifyOnce(NO_ANSWER);
      return false;
    }
  }

  private async checkSupervision(versioned: VersionedRecord): Promise<void> {
    const { link, following } = this;
    const { record, revision } = versioned;
    const now = performance.now();
    if (revision !== this.seen.revision) this.seen = { revision, since: now };
    if (record.status && now - this.progressAt > REPEAT_MS) {
      const { progress, genes } = record.status;
      this.show({ ...progress, ...(genes && { genes }) });
    }
    const silentMs = now - this.seen.since;
    const dead = !following.hosting && stateOf(record, link.local) === "interrupted";
    if (record.desiredState !== "run" && (dead || !record.supervisor || silentMs > LEASE_MS))
      await this.endAtCheckpoint(versioned);
    else if (dead) throw new RunError(`run ${record.name} was interrupted: go on with \`atoll resume ${record.name}\``);
    else if (silentMs > 2 * LEASE_MS && !link.local) await this.explainSilence();
    else if (record.require && record.status?.progress.workers === 0)
      this.notifyOnce(`No node has ${describeLabels(record.require)}. The run waits, and goes on when one joins.`);
    else if (silentMs === 0) this.notice = undefined;
  }

  /**
   * A server with a full disk may still give the record out. It hangs only on the stream that it failed to write, and
   * on every node that writes there, so those nodes seem to be gone.
   */
  private async explainSilence(): Promise<void> {
    const { store } = this.link.repository;
    const { name } = this.record;
    if (this.explainedRevision === this.seen.revision) return;
    this.explainedRevision = this.seen.revision;
    const journal = store.readJournal(name, 0)[Symbol.asyncIterator]();
    try {
      await Promise.all([store.keys(name), journal.next()]);
      this.notifyOnce("No node is left. The run waits, and goes on when one joins.");
    } catch (error) {
      if (!(error instanceof StoreUnavailable)) throw error;
      this.notifyOnce(NO_ANSWER);
    }
  }

  private show(progress: Progress): void {
    const { awaited } = progress;
    this.following.onProgress?.(progress);
    if (!awaited || this.toldOfWait) return;
    this.toldOfWait = true;
    const evaluations = awaited.evaluations === 1 ? "1 evaluation" : `${awaited.evaluations} evaluations`;
    const seconds = Math.ceil(awaited.seconds);
    this.following.onNotice?.(`Waiting up to ${seconds} s for ${evaluations} in flight. --grace sets that time.`);
  }

  /**
   * Takes the lease, and pauses or stops the run at its last checkpoint. That needs no worker, but a stop has one
   * describe the best if it can.
   */
  private async endAtCheckpoint(versioned: VersionedRecord): Promise<void> {
    const { link } = this;
    const lease = await Lease.take(link.repository, versioned, "a client");
    if (!lease) return;
    const describing = lease.record.desiredState === "stop";
    const node = describing && link.local ? new ClusterNode(link, { name: "local", workers: 1 }) : undefined;
    const findNodes = async (): Promise<NodeInfo[]> => (node ? [node.info] : describing ? await rollCall(link) : []);
    await new SupervisorRunner(link, lease).serve(findNodes);
    await node?.close();
  }

  private notifyOnce(notice: string): void {
    if (notice !== this.notice) this.following.onNotice?.(notice);
    this.notice = notice;
  }
}
