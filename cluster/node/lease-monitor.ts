import { PROTOCOL } from "../../actors/messages/message.js";
import { messageOf } from "../../src/errors.js";
import { LEASE_MS } from "../store/record.js";
import type { VersionedRecord } from "../store/runs.js";
import { StoreUnavailable } from "../store/store.js";
import type { Link } from "../transport/link.js";

/** A run's record is read only once its supervisor's demands have stopped for this long. */
const QUIET_MS = 1500;
/** All records are read this often, for runs of which no word has come. */
const SCAN_MS = 20_000;

interface Watch {
  demandedAt: number;
  /** The record has had this revision since this time. */
  revision: number;
  since: number;
}

/** Finds the runs that have no live supervisor. It goes by its own clock alone, so machines' clocks need not agree. */
export class LeaseMonitor {
  private readonly watches = new Map<string, Watch>();
  private scannedAt = Number.NEGATIVE_INFINITY;
  private looking = false;

  constructor(
    private readonly link: Link,
    private readonly onVacancy: (versioned: VersionedRecord) => Promise<void>,
  ) {}

  hearDemand(run: string): void {
    this.watchOf(run).demandedAt = performance.now();
  }

  /** Looks at one run without waiting for its turn. */
  async lookAt(run: string): Promise<void> {
    const watch = this.watchOf(run);
    try {
      const versioned = await this.link.repository.read(run);
      if (versioned?.record.state !== "running" || versioned.record.protocol !== PROTOCOL) {
        this.watches.delete(run);
        return;
      }
      const now = performance.now();
      if (versioned.revision !== watch.revision) Object.assign(watch, { revision: versioned.revision, since: now });
      if (!versioned.record.supervisor || now - watch.since >= LEASE_MS) await this.onVacancy(versioned);
    } catch (error) {
      // While the store is away no supervisor can renew, so that time is not held against them.
      watch.revision = -1;
      if (error instanceof StoreUnavailable) return;
      this.watches.delete(run);
      this.link.log.warn({ run, reason: messageOf(error) }, "cannot look after the run");
    }
  }

  async look(): Promise<void> {
    if (this.looking) return;
    this.looking = true;
    if (performance.now() - this.scannedAt >= SCAN_MS) {
      const runs = await this.link.repository.store.runs().catch(() => undefined);
      for (const run of runs ?? []) this.watchOf(run);
      if (runs) this.scannedAt = performance.now();
    }
    const quiet = [...this.watches].filter(([, { demandedAt }]) => performance.now() - demandedAt >= QUIET_MS);
    await Promise.all(quiet.map(([run]) => this.lookAt(run)));
    this.looking = false;
  }

  private watchOf(run: string): Watch {
    const watch = this.watches.get(run) ?? { demandedAt: Number.NEGATIVE_INFINITY, revision: -1, since: 0 };
    this.watches.set(run, watch);
    return watch;
  }
}
