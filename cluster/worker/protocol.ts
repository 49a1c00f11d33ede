import type { MessagePort, TransferListItem } from "node:worker_threads";
import type { PreparedProblem, PrepareRequest } from "../problem/prepare.js";
import type { Limits } from "../store/record.js";

export interface WorkJob {
  kind: "work";
  run: string;
  worker: string;
  attempt: string;
  bundle: Uint8Array;
  limits: Limits;
  /** This is the shared memory of the worker's `WatchCell`. */
  cell: SharedArrayBuffer;
  /** This is true when all of the run's workers are threads of this process. */
  local: boolean;
}

/** A delivery is one encoded message with its subject on the bus. */
export interface Delivery {
  subject: string;
  bytes: Uint8Array;
}

/** This hands a thread the port on which another worker of its node sends it deliveries. */
export interface DirectPort {
  kind: "shortcut";
  port: MessagePort;
}

/** A node sends these to a thread. The same thread may first prepare a problem and then work on it. */
export type ToThread =
  { kind: "prepare"; request: PrepareRequest } | WorkJob | ({ kind: "deliver" } & Delivery) | DirectPort;

export type FromThread =
  | { kind: "publish"; deliveries: Delivery[] }
  | { kind: "listen"; subjects: string[] }
  | (DirectPort & { worker: string })
  | { kind: "malformed"; subject: string; reason: string }
  | { kind: "started"; task: string | undefined }
  | { kind: "loaded" }
  | { kind: "prepared"; prepare: PreparedProblem }
  | { kind: "refused"; reason: string };

export type PostToNode = (message: FromThread, transfer?: TransferListItem[]) => void;
