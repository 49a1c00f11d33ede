export type Receiver = (subject: string, bytes: Uint8Array) => void;
export type Unsubscribe = () => void;

/** A bus delivers bytes at most once to each subscriber of a subject. In a subscription, `*` matches one token. */
export interface Bus {
  /**
   * The caller must not change the bytes afterwards, since they may be delivered without a copy. A message is dropped
   * while one with the same `key` is still on its way to that subject.
   */
  publish(subject: string, bytes: Uint8Array, key?: string): void;
  subscribe(subject: string, receive: Receiver): Unsubscribe;
}

/** This bus stays within one process, and serves runs with no server. */
export class LocalBus implements Bus {
  private readonly exact = new Map<string, Set<Receiver>>();
  private readonly patterns = new Map<Receiver, RegExp>();

  publish(subject: string, bytes: Uint8Array): void {
    queueMicrotask(() => {
      for (const receive of this.exact.get(subject) ?? []) receive(subject, bytes);
      for (const [receive, pattern] of this.patterns) if (pattern.test(subject)) receive(subject, bytes);
    });
  }

  subscribe(subject: string, receiver: Receiver): Unsubscribe {
    // The wrapper gives each subscription its own identity, since one function may be subscribed twice.
    const receive: Receiver = (...message) => receiver(...message);
    if (subject.includes("*")) {
      this.patterns.set(receive, new RegExp(`^${subject.replaceAll(".", "\\.").replaceAll("*", "[^.]+")}$`));
      return () => this.patterns.delete(receive);
    }
    const receivers = this.exact.get(subject) ?? new Set();
    this.exact.set(subject, receivers.add(receive));
    return () => {
      if (receivers.delete(receive) && receivers.size === 0) this.exact.delete(subject);
    };
  }
}
