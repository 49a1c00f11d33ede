/** A slot source numbers the evaluations in flight from 0, so that no two have the same number. */
export interface SlotSource {
  take(): number;
  give(slot: number): void;
  /** Gives the variables that a program in this slot finds in its environment. */
  environment(slot: number): Record<string, string>;
}

/** Numbers the evaluations of one thread. */
class ThreadSlots implements SlotSource {
  private readonly taken = new Set<number>();

  take(): number {
    let slot = 0;
    while (this.taken.has(slot)) slot++;
    this.taken.add(slot);
    return slot;
  }

  give(slot: number): void {
    this.taken.delete(slot);
  }

  environment(slot: number): Record<string, string> {
    return { ATOLL_SLOT: String(slot) };
  }
}

/** An evaluation borrows a slot, and is `pending` until its promise settles. */
interface Borrower {
  pending: boolean;
}

/** Lends this thread's evaluations their slots, only when they ask, since few do. */
class SlotLender {
  /** A worker replaces the source with its node's. */
  source: SlotSource = new ThreadSlots();
  private readonly lent = new Map<Borrower, number>();

  slotOf(borrower: Borrower): number {
    const known = this.lent.get(borrower);
    if (known !== undefined) return known;
    this.reclaim();
    const slot = this.source.take();
    this.lent.set(borrower, slot);
    return slot;
  }

  /** Call this only where no synchronous evaluation that has a slot is running. */
  reclaim(): void {
    if (this.lent.size === 0) return;
    for (const [borrower, slot] of this.lent)
      if (!borrower.pending && this.lent.delete(borrower)) this.source.give(slot);
  }
}

export const slots = new SlotLender();
