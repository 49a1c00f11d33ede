import type { Message, MessageOf } from "../../actors/messages/message.js";
import { subjects } from "../../actors/subjects.js";
import { Supervisor } from "../../actors/supervisor/supervisor.js";
import { messageOf } from "../../src/errors.js";
import type { Link } from "../link.js";
import { shipmentKey } from "../store.js";

const TICK_MS = 25;

/** Runs a supervisor on this thread until it closes, or until the function that this returns is called. */
export function supervise(link: Link, { brief, nodes }: MessageOf<"supervise">, onClosed: () => void): () => void {
  const { run } = brief;
  const { log } = link;
  log.info({ run, nodes: nodes.length }, "supervising a run");
  const supervisor = new Supervisor(brief, nodes, (subject, message) => link.send(subject, message), performance.now());
  let announced = false;

  const step = (act: (now: number) => void): void => {
    try {
      act(performance.now());
    } catch (error) {
      // One run's fault must not take down the node and the other runs on it.
      log.error({ run, err: error }, "the supervisor failed");
      supervisor.abandon(`the supervisor failed: ${messageOf(error)}`);
    }
    const { outcome, closed } = supervisor;
    if (outcome && !announced) {
      announced = true;
      log.info(
        { run, ...(outcome.type === "failed" ? { reason: outcome.reason } : { stop: outcome.result.stop }) },
        "the run ended",
      );
      link.store
        .remove(shipmentKey(run))
        .catch((error) => log.warn({ run, reason: messageOf(error) }, "its problem stays stored"));
    }
    if (closed) close();
  };
  const receive = (message: Message): void => step((now) => supervisor.receive(message, now));
  const subscriptions = [link.listen(subjects.supervisor(run), receive), link.listen(subjects.presence, receive)];
  const timer = setInterval(() => step((now) => supervisor.tick(now)), TICK_MS);
  const close = (): void => {
    clearInterval(timer);
    for (const unsubscribe of subscriptions) unsubscribe();
    onClosed();
  };
  return close;
}
