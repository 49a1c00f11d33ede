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
  /** The memory of its `WatchCell`. */
  cell: SharedArrayBuffer;
  /** All of the run's workers are threads of this process. */
  local: boolean;
}

/** A message from the bus. */
export interface Delivery {
  subject: string;
  bytes: Uint8Array;
}

/** A port on which another worker sends deliveries. */
export interface Shortcut {
  kind: "shortcut";
  port: MessagePort;
}

/** A thread may prepare a problem and then work on it. */
export type ToThread =
  { kind: "prepare"; request: PrepareRequest } | WorkJob | ({ kind: "deliver" } & Delivery) | Shortcut;

export type FromThread =
  | { kind: "publish"; deliveries: Delivery[] }
  | { kind: "listen"; subjects: string[] }
  | (Shortcut & { worker: string })
  | { kind: "malformed"; subject: string; reason: string }
  | { kind: "started"; task: string | undefined }
  | { kind: "loaded" }
  | { kind: "prepared"; prepare: PreparedProblem }
  | { kind: "refused"; reason: string };

export type Tell = (message: FromThread, transfer?: TransferListItem[]) => void;
