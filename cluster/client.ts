import { type MessageOf, REPEAT_MS } from "../actors/messages/message.js";
import type { Brief, NodeInfo, Progress } from "../actors/messages/runs.js";
import { subjects } from "../actors/subjects.js";
import { RunError } from "../src/errors.js";
import type { Result } from "../src/result.js";
import type { Link } from "./link.js";

/** Counted in heartbeats, so that time in which this process was suspended does not count. */
const LOST_AFTER_BEATS = 15;

export interface Watcher {
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** Has one of the nodes supervise a run whose problem is in the store, and follows it to its end. */
export async function startAndFollow(link: Link, brief: Brief, nodes: NodeInfo[], watcher: Watcher): Promise<Result> {
  const { signal, onProgress } = watcher;
  const supervisor = nodes[Math.floor(Math.random() * nodes.length)];
  const attend = (wish: MessageOf<"attend">["wish"]): void =>
    link.send(subjects.supervisor(brief.run), { type: "attend", wish });
  const stop = (): void => attend("stop");
  let heard = false;
  let silentBeats = 0;
  let unsubscribe = (): void => {};
  let heartbeat: NodeJS.Timeout | undefined;
  try {
    return await new Promise<Result>((resolve, reject) => {
      unsubscribe = link.listen(subjects.events(brief.run), (message) => {
        heard = true;
        silentBeats = 0;
        if (message.type === "result") resolve(message.result);
        else if (message.type === "failed") reject(new RunError(message.reason));
        else if (message.type === "progress") {
          const { type, ...progress } = message;
          Promise.resolve(progress).then(onProgress).catch(reject);
        }
      });
      const beat = (): void => {
        if (!heard) link.send(subjects.node(supervisor.id), { type: "supervise", brief, nodes });
        attend(signal?.aborted ? "stop" : "run");
        if (++silentBeats <= LOST_AFTER_BEATS) return;
        reject(
          new RunError(`the supervisor on node ${supervisor.name} has gone silent: check that node and the server`),
        );
      };
      heartbeat = setInterval(beat, REPEAT_MS);
      signal?.addEventListener("abort", stop);
      beat();
    });
  } finally {
    signal?.removeEventListener("abort", stop);
    clearInterval(heartbeat);
    unsubscribe();
    stop();
    attend("close");
  }
}
