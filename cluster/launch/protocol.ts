// What the command and its agent on a host say to each other, a line at a time, over ssh's standard streams.

/** Begins each of the agent's lines, to tell them from whatever a login script prints. */
export const MARK = "atoll-agent:";

interface Whereabouts {
  /** Absolute, or relative to the home folder. */
  folder: string;
  /** The node's name. Hosts that share a home folder keep apart by it. */
  name: string;
}

export interface UpOrder extends Whereabouts {
  action: "up";
  /** Tells the nodes for one server from those for another. */
  cluster: string;
  build: string;
  server: string;
  /** The server's address means another machine to each host. */
  loopback: boolean;
  workers?: number;
  token?: string;
  /** The contents of these files, as base64. */
  creds?: string;
  tlsCa?: string;
}

export interface DownOrder extends Whereabouts {
  action: "down";
  /** Every cluster, if none is named. */
  cluster?: string;
}

export type Order = UpOrder | DownOrder;

export type Cause = "unreachable" | "login" | "no-node" | "old-node" | "loopback" | "server" | "other";

export type Outcome =
  | { state: "started" | "restarted" | "running"; pid: number; workers: number; copied: boolean; log: string }
  | { state: "stopped" | "absent" }
  | { state: "failed"; cause: Cause; reason: string };

/** The answer to `need` is the parcel. */
export type Reply = Outcome | { need: "build" } | { oldNode: string };

export const failed = (cause: Cause, reason: string): Outcome => ({ state: "failed", cause, reason });
