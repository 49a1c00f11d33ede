import type { Order, Survey } from "../problem/survey.js";

/** The first thing that a thread is told. */
export type Job = { kind: "survey"; order: Order } | WorkJob;

export interface WorkJob {
  kind: "work";
  run: string;
  worker: string;
  shipment: Uint8Array;
}

/** All that a worker is told after its job. */
export interface Delivery {
  subject: string;
  bytes: Uint8Array;
}

export type FromThread =
  | ({ kind: "publish" } & Delivery)
  | { kind: "listen"; subjects: string[] }
  | { kind: "malformed"; subject: string; reason: string }
  | { kind: "surveyed"; survey: Survey }
  | { kind: "refused"; reason: string };
