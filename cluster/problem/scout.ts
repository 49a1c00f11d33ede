import { InputError, RunError } from "../../src/errors.js";
import { Thread } from "../thread/thread.js";
import { bundleProblem } from "./bundle.js";
import type { Order, Survey } from "./survey.js";

/**
 * Tries the problem out in a thread of its own, where it can print, hang or exit without harm. The caller must end
 * that thread, or make it the run's first worker.
 */
export async function scout(order: Omit<Order, "code">, signal?: AbortSignal): Promise<Survey & { thread: Thread }> {
  if (signal?.aborted) throw stoppedEarly();
  let onAbort = (): void => {};
  // The thread starts up while the problem is being bundled.
  const thread = new Thread({ onMessage() {}, onDeath() {} });
  try {
    return await new Promise((resolve, reject) => {
      onAbort = () => reject(stoppedEarly());
      signal?.addEventListener("abort", onAbort);
      thread.owner = {
        onMessage(message) {
          if (message.kind === "surveyed") resolve({ ...message.survey, thread });
          else if (message.kind === "refused") reject(new InputError(message.reason));
        },
        onDeath: (how) => reject(new InputError(`the problem file ${how} while it was being loaded`)),
      };
      bundleProblem(order.file)
        .then((code) => thread.post({ kind: "survey", order: { ...order, code } }))
        .catch(reject);
    });
  } catch (error) {
    thread.end();
    throw error;
  } finally {
    signal?.removeEventListener("abort", onAbort);
  }
}

export function stoppedEarly(): RunError {
  return new RunError("the run was stopped before any genome had a score");
}
