// A node does its part of `atoll check` here. The request and the reports are blobs, since either can be large.
import { messageOf } from "../../src/errors.js";
import { pack, unpack } from "../packing.js";
import { KILL_GRACE_SECONDS } from "../program/tree.js";
import { splitJob } from "../store/bundle.js";
import { seal, unseal } from "../store/seal.js";
import type { Link } from "../transport/link.js";
import { type CheckReport, type CheckRequest, checkRequest } from "../worker/check-report.js";
import { freeSlots, newSlotOwner, reserveSlots, type SlotConfig } from "../worker/node-slots.js";
import { WorkerProcess } from "./worker-process.js";

/** Checks keep their blobs under this name, which no run can have. */
export const CHECKS = "_checks";
/** A check whose command has been silent for this many heartbeats is given up. */
const SILENT_BEATS = 10;
/** A worker that has not answered this long after the timeout is stuck. */
const OVERDUE_SECONDS = KILL_GRACE_SECONDS + 5;

export const reportKey = (check: string, node: string): string => `${check}-${node}`;

/** Makes a check in a process of its own, so that a crash of native code is one more thing to report. */
export async function makeCheck(request: CheckRequest, signal: AbortSignal, slots?: SlotConfig): Promise<CheckReport> {
  const { timeout } = splitJob(request.bundle).outline.settings;
  const slotOwner = newSlotOwner();
  let timer: NodeJS.Timeout | undefined;
  let worker: WorkerProcess | undefined;
  try {
    return await new Promise((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener("abort", () => reject(signal.reason));
      const giveUp = (): void => resolve({ error: `the fitness took longer than the timeout of ${timeout} s` });
      worker = new WorkerProcess({
        onMessage(message) {
          if (message.kind === "checked") resolve(message.report);
          else if (message.kind === "refused") resolve({ error: message.reason });
          else if (message.kind === "loaded" && timeout)
            timer = setTimeout(giveUp, Math.min(2 ** 31 - 1, 1000 * (timeout + OVERDUE_SECONDS)));
        },
        onDeath: (how) => resolve({ error: `the worker ${how}` }),
      });
      worker.post({ kind: "check", ...request, slots: slots && reserveSlots(slots, slotOwner, 1), slotOwner });
    });
  } finally {
    clearTimeout(timer);
    worker?.end();
    if (slots) freeSlots(slots, slotOwner);
  }
}

/** Makes each check that a command asks for, once, for as long as the command goes on asking. */
export class NodeChecks {
  private readonly checks = new Map<string, { controller: AbortController; silentBeats: number }>();

  constructor(
    private readonly link: Link,
    private readonly node: string,
    private readonly slots: SlotConfig,
  ) {}

  hear(key: string): void {
    const known = this.checks.get(key);
    const { controller = new AbortController() } = known ?? {};
    this.checks.set(key, { controller, silentBeats: 0 });
    if (known) return;
    this.serve(key, controller.signal).catch((error) => {
      if (!controller.signal.aborted) this.link.log.warn({ reason: messageOf(error) }, "a check could not be made");
    });
  }

  beat(): void {
    for (const [key, check] of this.checks) {
      if (++check.silentBeats <= SILENT_BEATS) continue;
      check.controller.abort();
      this.checks.delete(key);
    }
  }

  close(): void {
    for (const { controller } of this.checks.values()) controller.abort();
  }

  private async serve(key: string, signal: AbortSignal): Promise<void> {
    const { store } = this.link.repository;
    const answer = (report: CheckReport): Promise<void> =>
      store.put(CHECKS, reportKey(key, this.node), seal(pack(report)));
    try {
      const stored = unseal(await store.get(CHECKS, key));
      if (!stored) return;
      const request = checkRequest.parse(unpack(stored.content));
      await answer(await makeCheck(request, signal, this.slots));
    } catch (error) {
      signal.throwIfAborted();
      await answer({ error: messageOf(error) });
    }
  }
}
