import { PROTOCOL } from "../../actors/messages/message.js";
import { messageOf } from "../../src/errors.js";
import type { Link } from "../link.js";
import type { Filed } from "../runs/archive.js";
import { LEASE_MS } from "../runs/record.js";
import { StoreUnavailable } from "../store/store.js";

/** A run's record is read only once its supervisor's claims have stopped for this long. */
const QUIET_MS = 1500;
/** All records are read this often, for runs of which no word has come. */
const SCAN_MS = 20_000;

interface Watch {
  claimedAt: number;
  /** The record's revision, and since when it has been that. */
  revision: number;
  since: number;
}

/** Finds the runs that have no live supervisor. It goes by its own clock alone, so machines' clocks need not agree. */
export class Lookout {
  private readonly watches = new Map<string, Watch>();
  private scannedAt = Number.NEGATIVE_INFINITY;
  private looking = false;

  constructor(
    private readonly link: Link,
    private readonly onVacancy: (filed: Filed) => Promise<void>,
  ) {}

  hearClaim(run: string): void {
    this.watchOf(run).claimedAt = performance.now();
  }

  /** Looks at one run without waiting for its turn. */
  async lookAt(run: string): Promise<void> {
    const watch = this.watchOf(run);
    try {
      const filed = await this.link.archive.read(run);
      if (filed?.record.state !== "running" || filed.record.protocol !== PROTOCOL) {
        this.watches.delete(run);
        return;
      }
      const now = performance.now();
      if (filed.revision !== watch.revision) Object.assign(watch, { revision: filed.revision, since: now });
      if (!filed.record.supervisor || now - watch.since >= LEASE_MS) await this.onVacancy(filed);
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
      const runs = await this.link.archive.store.runs().catch(() => undefined);
      for (const run of runs ?? []) this.watchOf(run);
      if (runs) this.scannedAt = performance.now();
    }
    const quiet = [...this.watches].filter(([, { claimedAt }]) => performance.now() - claimedAt >= QUIET_MS);
    await Promise.all(quiet.map(([run]) => this.lookAt(run)));
    this.looking = false;
  }

  private watchOf(run: string): Watch {
    const watch = this.watches.get(run) ?? { claimedAt: Number.NEGATIVE_INFINITY, revision: -1, since: 0 };
    this.watches.set(run, watch);
    return watch;
  }
}
