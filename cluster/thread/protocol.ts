import type { MessagePort, TransferListItem } from "node:worker_threads";
import type { Order, Survey } from "../problem/survey.js";
import type { Limits } from "../runs/record.js";

export interface WorkJob {
  kind: "work";
  run: string;
  worker: string;
  launch: string;
  shipment: Uint8Array;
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

/** A thread may survey a problem and then work on it. */
export type ToThread = { kind: "survey"; order: Order } | WorkJob | ({ kind: "deliver" } & Delivery) | Shortcut;

export type FromThread =
  | { kind: "publish"; deliveries: Delivery[] }
  | { kind: "listen"; subjects: string[] }
  | (Shortcut & { worker: string })
  | { kind: "malformed"; subject: string; reason: string }
  | { kind: "started"; task: string | undefined }
  | { kind: "loaded" }
  | { kind: "surveyed"; survey: Survey }
  | { kind: "refused"; reason: string };

export type Tell = (message: FromThread, transfer?: TransferListItem[]) => void;
