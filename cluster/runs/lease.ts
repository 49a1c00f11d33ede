import { hostname } from "node:os";
import type { Archive, Filed } from "./archive.js";
import { LEASE_MS, type RunRecord } from "./record.js";

/** Another supervisor has the run, or the run is gone. */
export class Deposed extends Error {}

/** The right to supervise a run, which lasts as long as its record is rewritten in time. */
export class Lease {
  private renewedAt = performance.now();
  private writing: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly archive: Archive,
    private filed: Filed,
  ) {}

  /** Undefined if someone else was quicker. */
  static async take(archive: Archive, { record, revision }: Filed, node: string): Promise<Lease | undefined> {
    const supervisor = { node, host: hostname(), pid: process.pid };
    const filed = await archive.write({ ...record, supervisor, reign: record.reign + 1 }, revision);
    return filed && new Lease(archive, filed);
  }

  get record(): RunRecord {
    return this.filed.record;
  }

  /** How long others have been free to take it. Negative while they are not. */
  get overdueMs(): number {
    return performance.now() - this.renewedAt - LEASE_MS;
  }

  /** Changes the record and so renews the lease, keeping what clients have written to it. One at a time. */
  renew(edit: (record: RunRecord) => Partial<RunRecord>): Promise<RunRecord> {
    const next = this.writing.then(() => this.rewrite(edit));
    this.writing = next.catch(() => {});
    return next;
  }

  private async rewrite(edit: (record: RunRecord) => Partial<RunRecord>): Promise<RunRecord> {
    for (;;) {
      const { record, revision } = this.filed;
      const began = performance.now();
      const written = await this.archive.write({ ...record, ...edit(record) }, revision);
      const filed = written ?? (await this.archive.read(record.name));
      if (filed?.record.reign !== record.reign || filed.record.launch !== record.launch) throw new Deposed();
      this.filed = filed;
      if (!written) continue;
      this.renewedAt = began;
      return filed.record;
    }
  }
}
