// `atoll launch` and its agent on a host exchange these messages, one a line, over ssh's standard streams.

/** This mark begins each of the agent's lines, to tell them from whatever a login script prints. */
export const MARK = "atoll-agent:";

interface NodeLocation {
  /** The folder is absolute, or relative to the home folder. */
  folder: string;
  /** Hosts that share a home folder keep their files apart by the node's name. */
  name: string;
}

export interface UpRequest extends NodeLocation {
  action: "up";
  /** This id tells the nodes for one server from those for another. */
  cluster: string;
  build: string;
  server: string;
  /** This is true if the server's address is a loopback one, which means a different machine on each host. */
  loopback: boolean;
  workers?: number;
  labels?: string[];
  gpus?: string[];
  token?: string;
  /** These four hold the contents of those files, in base64. */
  creds?: string;
  tlsCa?: string;
  tlsCert?: string;
  tlsKey?: string;
}

export interface DownRequest extends NodeLocation {
  action: "down";
  /** If no cluster is named, the nodes of every cluster are stopped. */
  cluster?: string;
}

export type AgentRequest = UpRequest | DownRequest;

export type Cause = "unreachable" | "login" | "no-node" | "old-node" | "loopback" | "server" | "other";

export type Outcome =
  | { state: "started" | "restarted" | "running"; pid: number; workers: number; copied: boolean; log: string }
  | { state: "stopped" | "absent" }
  | { state: "failed"; cause: Cause; reason: string };

/** The agent sends these replies. The command answers `need` with the packed runtime package. */
export type Reply = Outcome | { need: "build" } | { oldNode: string };

export const failed = (cause: Cause, reason: string): Outcome => ({ state: "failed", cause, reason });
