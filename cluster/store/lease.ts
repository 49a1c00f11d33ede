import { hostname } from "node:os";
import { LEASE_MS, type RunRecord } from "./record.js";
import type { RunRepository, VersionedRecord } from "./runs.js";

/** Another supervisor has the run, or the run is gone. */
export class LeaseLost extends Error {}

/** This clock is the same in all threads of a process. */
const clock = (): number => Number(process.hrtime.bigint()) / 1e6;

/** Another thread needs this much to renew the same lease. */
export interface SharedLease {
  versioned: VersionedRecord;
  /** The one number in this shared memory is the time of the last renewal. */
  renewedAt: Float64Array;
}

/** A lease is the right to supervise a run. It lasts as long as the run's record is rewritten in time. */
export class Lease {
  private writing: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly repository: RunRepository,
    private versioned: VersionedRecord,
    private readonly renewedAt: Float64Array,
  ) {}

  static join(repository: RunRepository, { versioned, renewedAt }: SharedLease): Lease {
    return new Lease(repository, versioned, renewedAt);
  }

  /** Gives undefined if another node was quicker. */
  static async take(
    repository: RunRepository,
    { record, revision }: VersionedRecord,
    node: string,
  ): Promise<Lease | undefined> {
    const supervisor = { node, host: hostname(), pid: process.pid };
    const versioned = await repository.write(
      { ...record, supervisor, fencingToken: record.fencingToken + 1 },
      revision,
    );
    const renewedAt = new Float64Array(new SharedArrayBuffer(8)).fill(clock());
    return versioned && new Lease(repository, versioned, renewedAt);
  }

  share(): SharedLease {
    return { versioned: this.versioned, renewedAt: this.renewedAt };
  }

  get record(): RunRecord {
    return this.versioned.record;
  }

  /** Others have been free to take the lease for this long. The time is negative while they are not. */
  get overdueMs(): number {
    return clock() - this.renewedAt[0] - LEASE_MS;
  }

  /** Changes the record and so renews the lease, keeping what clients have written to it. Calls take turns. */
  renew(edit: (record: RunRecord) => Partial<RunRecord>): Promise<RunRecord> {
    const next = this.writing.then(() => this.rewrite(edit));
    this.writing = next.catch(() => {});
    return next;
  }

  private async rewrite(edit: (record: RunRecord) => Partial<RunRecord>): Promise<RunRecord> {
    for (;;) {
      const { record, revision } = this.versioned;
      const began = clock();
      const written = await this.repository.write({ ...record, ...edit(record) }, revision);
      const versioned = written ?? (await this.repository.read(record.name));
      if (versioned?.record.fencingToken !== record.fencingToken || versioned.record.attempt !== record.attempt)
        throw new LeaseLost();
      this.versioned = versioned;
      if (!written) continue;
      this.renewedAt[0] = began;
      return versioned.record;
    }
  }
}
