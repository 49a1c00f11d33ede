interface Append {
  bytes: Uint8Array;
  resolve(position: number): void;
  reject(error: unknown): void;
}

/** Each run has one write under way at a time. The appends that come meanwhile are stored together by the next. */
export class GroupCommit {
  private readonly queues = new Map<string, Append[]>();

  constructor(
    private readonly write: (run: string, bytes: Uint8Array) => Promise<number>,
    /** A group is no larger than this, unless it is a single append. */
    private readonly groupBytes: () => number = () => 2 ** 22,
  ) {}

  append(run: string, bytes: Uint8Array): Promise<number> {
    return new Promise((resolve, reject) => {
      const waiting = this.queues.get(run);
      const queue = waiting ?? [];
      queue.push({ bytes, resolve, reject });
      if (waiting) return;
      this.queues.set(run, queue);
      void this.drain(run, queue);
    });
  }

  private async drain(run: string, queue: Append[]): Promise<void> {
    try {
      while (queue.length > 0) {
        const group = this.firstGroup(queue);
        const position = await this.write(run, group.length === 1 ? group[0] : Buffer.concat(group));
        for (const { resolve } of queue.splice(0, group.length)) resolve(position);
      }
    } catch (error) {
      // The appends that are waiting fail too, or they would be stored ahead of a retry.
      for (const { reject } of queue) reject(error);
    }
    this.queues.delete(run);
  }

  private firstGroup(queue: Append[]): Uint8Array[] {
    const group: Uint8Array[] = [];
    let room = this.groupBytes();
    for (const { bytes } of queue) {
      room -= bytes.length;
      if (room < 0 && group.length > 0) break;
      group.push(bytes);
    }
    return group;
  }
}
