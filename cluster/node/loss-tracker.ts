import type { Message, MessageOf } from "../../actors/messages/message.js";

export type Loss = MessageOf<"workerLost">;

/**
 * Gives a term to each loss of one of a node's workers, and keeps the loss until that term is over. It does no I/O,
 * so the simulation runs it too.
 *
 * The supervisor ignores a loss from an earlier term. So a loss must never name an earlier term than the one in which
 * the worker confirmed its islands, even if no grant of that term has reached the node.
 */
export class LossTracker {
  private term = 0;
  private readonly losses = new Map<string, Loss>();
  /** These workers have taken islands, and have not yet confirmed them. */
  private readonly confirming = new Set<string>();

  /** The node repeats these losses with each heartbeat, since the supervisor must not miss one. */
  get pending(): Loss[] {
    return [...this.losses.values()];
  }

  onGrant(term: number): void {
    this.term = Math.max(this.term, term);
    for (const [worker, loss] of this.losses) if (loss.term < term) this.losses.delete(worker);
  }

  /** A worker listens on the subjects of the islands that it holds. */
  onListen(worker: string, subjects: readonly string[]): void {
    if (subjects.length > 0) this.confirming.add(worker);
  }

  /** Sees each message from a worker to the supervisor. Only a confirmation is read, as the others can be large. */
  onMessageToSupervisor(worker: string, read: () => Message | undefined): void {
    const message = this.confirming.has(worker) ? read() : undefined;
    if (message?.type !== "report") return;
    this.confirming.delete(worker);
    this.term = Math.max(this.term, message.term);
  }

  /** Gives the message that tells of the loss. */
  record(what: Omit<Loss, "type" | "term">): Loss {
    const loss: Loss = { type: "workerLost", term: this.term, ...what };
    this.confirming.delete(loss.worker);
    this.losses.set(loss.worker, loss);
    return loss;
  }
}
