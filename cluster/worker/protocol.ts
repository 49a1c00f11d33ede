import type { MessagePort, TransferListItem } from "node:worker_threads";
import type { HistoryMode } from "../../actors/journal-entry.js";
import type { MessageOf } from "../../actors/messages/message.js";
import type { PreparedProblem, PrepareRequest } from "../problem/prepare.js";
import type { Limits } from "../store/record.js";
import type { CheckReport, CheckRequest } from "./check-report.js";
import type { SlotConfig } from "./node-slots.js";

export interface WorkJob {
  kind: "work";
  run: string;
  worker: string;
  attempt: string;
  bundle: Uint8Array;
  limits: Limits;
  /** The worker's `WatchCell` lives in this shared memory. A worker in a process of its own has a file instead. */
  cell: SharedArrayBuffer | undefined;
  slots: SlotConfig;
  /** The worker's slots are marked with this number, which is unique on its node. */
  slotOwner: number;
  /** All of the run's workers are threads of this process. */
  local: boolean;
  nodeName: string;
  history: HistoryMode;
}

/** A check on a node takes one of its slots. */
export interface CheckJob extends CheckRequest, Pick<WorkJob, "slotOwner"> {
  kind: "check";
  slots: SlotConfig | undefined;
}

/** A worker reaches the journal through its node, which answers appends in their order. */
export type JournalRequest = { kind: "append"; bytes: Uint8Array } | { kind: "read"; id: number; from: number };
export type JournalReply =
  | { kind: "stored"; position: number }
  | { kind: "entries"; id: number; bytes: Uint8Array; before: number }
  | { kind: "readEnd"; id: number; position: number };

/** A worker asks for the run's keys, perhaps after a blob with an evaluation's files has been stored. */
export interface FilesRequest {
  kind: "files";
  id: number;
  blob?: { key: string; bytes: Uint8Array<ArrayBuffer> };
}
/** There are no keys if the store takes no files. */
export interface FilesReply {
  kind: "files";
  id: number;
  keys?: string[];
}

/** A delivery is one encoded message with its subject on the bus. */
export interface Delivery {
  subject: string;
  bytes: Uint8Array;
  /** The repeats of a message that is being sent have the same key. */
  key?: string;
}

/** Between two threads of one process, V8 copies a task or an answer far sooner than it could be encoded and checked. */
export interface DirectDelivery {
  subject: string;
  message: MessageOf<"task" | "answer">;
}

/** A worker's actor takes these in. */
export type WorkerInput = Delivery | DirectDelivery | JournalReply;

/** A thread is handed this port, on which another worker of its node sends it deliveries. */
export interface DirectPort {
  kind: "shortcut";
  port: MessagePort;
}

/** A node sends these to a thread. The same thread may first prepare a problem and then work on it. */
export type ToThread =
  | { kind: "prepare"; request: PrepareRequest }
  | WorkJob
  | ({ kind: "deliver" } & (Delivery | DirectDelivery))
  | DirectPort
  | JournalReply
  | FilesReply
  | CheckJob;

export type FromThread =
  | { kind: "publish"; deliveries: Delivery[] }
  | { kind: "listen"; subjects: string[] }
  | (DirectPort & { worker: string })
  | { kind: "malformed"; subject: string; reason: string }
  | { kind: "started"; task: string | undefined }
  | JournalRequest
  | FilesRequest
  | { kind: "loaded" }
  /** The thread has ended itself, because the problem's code could take the whole process down. */
  | { kind: "native" }
  | { kind: "prepared"; prepare: PreparedProblem }
  | { kind: "checked"; report: CheckReport }
  | { kind: "refused"; reason: string };

export type PostToNode = (message: FromThread, transfer?: TransferListItem[]) => void;
