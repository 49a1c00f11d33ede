import { InputError, RunError } from "../../src/errors.js";
import { Thread } from "../thread/thread.js";
import { bundleProblem } from "./bundle.js";
import type { Order, Survey } from "./survey.js";

/** Tries the problem out in a thread of its own, where it can print, hang or exit without harm. */
export async function scout(order: Omit<Order, "code">, signal?: AbortSignal): Promise<Survey> {
  let thread: Thread | undefined;
  let onAbort = (): void => {};
  try {
    return await new Promise<Survey>((resolve, reject) => {
      onAbort = () => reject(stoppedEarly());
      if (signal?.aborted) throw stoppedEarly();
      signal?.addEventListener("abort", onAbort);
      // The thread starts up while the problem is being bundled.
      thread = new Thread(
        (message) => {
          if (message.kind === "surveyed") resolve(message.survey);
          else if (message.kind === "refused") reject(new InputError(message.reason));
        },
        (how) => reject(new InputError(`the problem file ${how} while it was being loaded`)),
      );
      bundleProblem(order.file)
        .then((code) => thread?.begin({ kind: "survey", order: { ...order, code } }))
        .catch(reject);
    });
  } finally {
    signal?.removeEventListener("abort", onAbort);
    thread?.end();
  }
}

export function stoppedEarly(): RunError {
  return new RunError("the run was stopped before any genome had a score");
}
