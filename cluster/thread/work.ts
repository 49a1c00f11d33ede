import type { MessagePort } from "node:worker_threads";
import { WorkerActor } from "../../actors/worker.js";
import { planFromShipment } from "../problem/load.js";
import { unpackShipment } from "../problem/shipment.js";
import { decode, pack } from "../wire.js";
import type { Delivery, FromThread, WorkJob } from "./protocol.js";

const TICK_MS = 50;

/** Loads the problem, and from then on runs a worker actor on this thread's event loop. */
export async function work(
  { run, worker, shipment: packed }: WorkJob,
  port: MessagePort,
  tell: (message: FromThread, transfer?: ArrayBuffer[]) => void,
): Promise<void> {
  const early: Delivery[] = [];
  let receive = (delivery: Delivery): void => void early.push(delivery);
  port.on("message", (delivery: Delivery) => receive(delivery));

  const shipment = unpackShipment(packed);
  let scheduled = false;
  const wake = (): void => {
    if (scheduled) return;
    scheduled = true;
    setImmediate(() => {
      scheduled = false;
      if (actor.work()) wake();
    });
  };
  const actor = new WorkerActor(await planFromShipment(shipment), {
    run,
    worker,
    concurrency: shipment.concurrency,
    clock: () => performance.now(),
    publish(subject, message) {
      const bytes = pack(message);
      tell({ kind: "publish", subject, bytes }, [bytes.buffer]);
    },
    listen: (subjects) => tell({ kind: "listen", subjects }),
    wake,
  });

  receive = ({ subject, bytes }) => {
    const message = decode(bytes, (reason) => tell({ kind: "malformed", subject, reason }));
    if (message) actor.receive(subject, message);
    wake();
  };
  early.splice(0).forEach(receive);
  setInterval(wake, TICK_MS);
}
