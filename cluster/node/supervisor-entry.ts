// This is the program of a large run's supervisor thread. It is built as dist/supervisor.cjs.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { REPEAT_MS } from "../../actors/messages/message.js";
import { Lease } from "../store/lease.js";
import { connectToServer } from "../transport/connect.js";
import { rollCall } from "../transport/discover.js";
import type { Log } from "../transport/link.js";
import { SupervisorRunner } from "./supervisor-runner.js";
import type { FromSupervisor, SupervisorJob } from "./supervisor-thread.js";

const port = parentPort as MessagePort;
const post = (message: FromSupervisor): void => port.postMessage(message);
const logAt =
  (level: keyof Log): Log["info"] =>
  (fields, text) =>
    post({ kind: "log", level, fields, text });

async function supervise({ server, lease }: SupervisorJob): Promise<void> {
  const link = await connectToServer(server, { info: logAt("info"), warn: logAt("warn"), error: logAt("error") });
  const runner = new SupervisorRunner(link, Lease.join(link.repository, lease));
  port.on("message", () => runner.resign());
  post({ kind: "alive" });
  setInterval(() => post({ kind: "alive" }), REPEAT_MS / 4);
  await runner.serve(() => rollCall(link));
  await link.close();
  process.exit(0);
}

// A failure ends the thread with an error, which its node hears.
void supervise(workerData);
