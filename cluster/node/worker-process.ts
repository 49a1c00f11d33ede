import { type ChildProcess, fork } from "node:child_process";
import { closeSync, openSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { MessagePort } from "node:worker_threads";
import { KILL_GRACE_SECONDS } from "../program/tree.js";
import { uniqueId } from "../store/record.js";
import type { Delivery, DirectDelivery, FromThread, ToThread } from "../worker/protocol.js";
import { WatchCell } from "../worker/watch-cell.js";
import type { ThreadOwner } from "./thread.js";

/** Runs a worker in a process of its own, where a crash of native code costs no other worker, and not the node. */
export class WorkerProcess {
  alive = true;
  readonly cell: WatchCell;
  private readonly child: ChildProcess;
  private readonly ports: MessagePort[] = [];
  private cellFile: number | undefined;

  constructor(private readonly owner: ThreadOwner) {
    const path = join(tmpdir(), `atoll-cell-${uniqueId()}`);
    this.cellFile = openSync(path, "wx+", 0o600);
    unlinkSync(path);
    this.cell = new WatchCell(undefined, this.cellFile);
    // The process has a group of its own, so that Ctrl-C reaches only its node.
    this.child = fork(fileURLToPath(new URL("./thread.cjs", import.meta.url)), {
      execArgv: [],
      serialization: "advanced",
      detached: true,
      stdio: ["ignore", 2, 2, "ipc", this.cellFile],
    });
    this.child.on("message", (message: FromThread) => this.alive && owner.onMessage(message));
    this.child.on(
      "error",
      (error) => this.child.pid === undefined && this.die(`could not be started: ${error.message}`),
    );
    this.child.on("exit", (status, signal) =>
      this.die(signal ? `was killed by ${signal}` : `exited with status ${status}`),
    );
  }

  post(message: ToThread, _transfer?: unknown): void {
    if (message.kind === "shortcut") this.relay(message.port);
    else if (this.child.connected) this.child.send(message.kind === "work" ? { ...message, cell: undefined } : message);
  }

  deliver({ subject, bytes }: Delivery): void {
    this.post({ kind: "deliver", subject, bytes });
  }

  end(): void {
    const { child, cellFile } = this;
    this.cellFile = undefined;
    if (cellFile !== undefined) closeSync(cellFile);
    // The senders then open new channels, to this worker's successor.
    for (const port of this.ports.splice(0)) port.close();
    if (!this.alive) return;
    this.alive = false;
    const timer = setTimeout(() => this.signal("SIGKILL"), 1000 * KILL_GRACE_SECONDS);
    child.once("exit", () => clearTimeout(timer));
    this.signal("SIGTERM");
  }

  /** A port cannot be sent to a process, so what comes on it is passed on from here. */
  private relay(port: MessagePort): void {
    this.ports.push(port);
    port.on("message", (delivery: Delivery | DirectDelivery) => this.post({ kind: "deliver", ...delivery }));
  }

  private signal(signal: NodeJS.Signals): void {
    try {
      process.kill(-(this.child.pid as number), signal);
    } catch {
      // The group is gone already, or this system has no groups.
      this.child.kill(signal);
    }
  }

  private die(how: string): void {
    if (!this.alive) return;
    this.alive = false;
    this.owner.onDeath(how);
  }
}
