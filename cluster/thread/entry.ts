// What a worker thread runs. Users' code runs here and nowhere else.
import { type MessagePort, parentPort } from "node:worker_threads";
import { messageOf } from "../../src/errors.js";
import { survey } from "../problem/survey.js";
import { printToStderr } from "./output.js";
import type { FromThread, Job } from "./protocol.js";
import { work } from "./work.js";

const port = parentPort as MessagePort;
const tell = (message: FromThread, transfer?: ArrayBuffer[]): void => port.postMessage(message, transfer);

printToStderr();
port.once("message", async (job: Job) => {
  try {
    if (job.kind === "work") await work(job, port, tell);
    else {
      const surveyed = await survey(job.order);
      tell({ kind: "surveyed", survey: surveyed }, [surveyed.shipment.buffer]);
    }
  } catch (error) {
    tell({ kind: "refused", reason: messageOf(error) });
  }
});
