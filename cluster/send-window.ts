/** Bulk data travels in parts of this size, so that a heartbeat never waits long behind one. */
export const PART_BYTES = 2 ** 16;

/** The window grows while parts are answered sooner than the first of these, and shrinks when later than the second. */
const QUICK_MS = 100;
const SLOW_MS = 400;
const WIDEST = 32;
const LEAST_PATIENCE_MS = 3000;

/**
 * Limits how many parts of bulk data one connection has under way. The client queues all that is published on one socket,
 * so without a limit a large message would keep the lease waiting until it had gone.
 */
export class SendWindow {
  private width = 1;
  private open = 0;
  private lastMs = 0;
  private readonly waiting: (() => void)[] = [];

  /** A part should be given this long to be answered. It follows the link's speed. */
  get patienceMs(): number {
    return LEAST_PATIENCE_MS + 4 * this.lastMs;
  }

  /** Sends the parts from 0 on in their order, until `count` are answered or one gives false. It throws if one does. */
  async each(count: number, send: (part: number) => Promise<unknown>): Promise<void> {
    const sent: Promise<void>[] = [];
    let more = true;
    for (let part = 0; part < count && more; part++) {
      if (this.open < this.width) this.open++;
      else await new Promise<void>((resolve) => this.waiting.push(resolve));
      const answered = more ? this.timed(send(part)) : Promise.resolve(this.release());
      sent.push(
        answered.then((value) => {
          more &&= value !== false;
        }),
      );
      sent[part].catch(() => (more = false));
    }
    await Promise.all(sent);
  }

  private async timed(answer: Promise<unknown>): Promise<unknown> {
    const began = performance.now();
    try {
      return await answer;
    } finally {
      this.lastMs = performance.now() - began;
      if (this.lastMs < QUICK_MS) this.width = Math.min(WIDEST, this.width + 1);
      else if (this.lastMs > SLOW_MS) this.width = Math.max(1, this.width - 1);
      this.release();
    }
  }

  private release(): void {
    this.open--;
    for (; this.open < this.width && this.waiting.length > 0; this.open++) this.waiting.shift()?.();
  }
}
