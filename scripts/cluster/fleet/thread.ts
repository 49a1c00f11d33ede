import type { Clock } from "./clock.js";

/** A measured thread has used this much processor time, and sent and received this much. */
export class Load {
  ms = 0;
  /** The thread did not look at its messages or timers for this long. */
  longestTurnMs = 0;
  messages = 0;
  bytes = 0;
}

/** As on Node's event loop, timers get their chance after this many messages. */
const MESSAGES_A_TURN = 1000;

/** Reading the processor time is a system call, so within a turn it is read only this often. */
const LOOK_MS = 0.25;

function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/**
 * Stands in for one thread's event loop. A turn takes the simulated time that it is told to `spend`, and with a `load`
 * also the processor time that it really used. What comes meanwhile waits for the next turn.
 */
export class SimulatedThread {
  /** The fitness finds its thread here. */
  static running: SimulatedThread | undefined;
  stopped = false;
  private time = 0;
  private lookedAt: number | undefined = undefined;
  private nextLookAt = 0;
  private readonly inbox: (() => void)[] = [];
  private outbox: (() => void)[] = [];
  private scheduled = false;
  private wanted = false;

  /** `work` ends each turn, and says whether it wants another. */
  constructor(
    private readonly clock: Clock,
    private readonly work: () => boolean,
    readonly load?: Load,
  ) {}

  readonly now = (): number => {
    if (this.lookedAt !== undefined && performance.now() >= this.nextLookAt) this.charge();
    return this.time;
  };

  private charge(): void {
    if (!this.load || this.lookedAt === undefined) return;
    const used = processorMs() - this.lookedAt;
    this.lookedAt += used;
    this.load.ms += used;
    this.time += used;
    this.nextLookAt = performance.now() + LOOK_MS;
  }

  spend(ms: number): void {
    this.time += ms;
  }

  post(act: () => void): void {
    if (this.stopped) return;
    this.inbox.push(act);
    this.wake();
  }

  /** Does the simulator's part of sending something once the turn is over, so that it is not charged. */
  afterTurn(act: () => void): void {
    this.outbox.push(act);
  }

  readonly wake = (): void => {
    this.wanted = true;
    if (this.scheduled || this.stopped) return;
    this.scheduled = true;
    this.clock.at(this.time, this.turn);
  };

  private readonly turn = (): void => {
    const { clock, load } = this;
    if (this.stopped) return;
    const began = Math.max(this.time, clock.now);
    this.time = began;
    SimulatedThread.running = this;
    if (load) [this.lookedAt, this.nextLookAt] = [processorMs(), performance.now() + LOOK_MS];
    for (const act of this.inbox.splice(0, MESSAGES_A_TURN)) act();
    this.wanted = false;
    const more = this.work();
    this.charge();
    this.lookedAt = undefined;
    SimulatedThread.running = undefined;
    if (load) load.longestTurnMs = Math.max(load.longestTurnMs, this.time - began);
    const { outbox } = this;
    this.outbox = [];
    clock.at(this.time, () => {
      this.scheduled = false;
      if (this.stopped) return;
      for (const act of outbox) act();
      if (more || this.inbox.length > 0 || this.wanted) this.wake();
    });
  };
}
