import { InputError, RunError } from "../../src/errors.js";
import { Thread } from "../node/thread.js";
import { compileProblem } from "../problem/compile.js";
import type { PreparedProblem, PrepareRequest } from "../problem/prepare.js";

/**
 * Tries the problem out in a thread of its own, where it can print, hang or exit without harm. The caller must end
 * that thread, or make it the run's first worker.
 */
export async function preflight(
  request: Omit<PrepareRequest, "code">,
  signal?: AbortSignal,
): Promise<PreparedProblem & { thread: Thread }> {
  if (signal?.aborted) throw stoppedEarly();
  let onAbort = (): void => {};
  // The thread starts up while the problem is being bundled.
  const thread = new Thread();
  try {
    return await new Promise((resolve, reject) => {
      onAbort = () => reject(stoppedEarly());
      signal?.addEventListener("abort", onAbort);
      thread.owner = {
        onMessage(message) {
          if (message.kind === "prepared") resolve({ ...message.prepare, thread });
          else if (message.kind === "refused") reject(new InputError(message.reason));
        },
        onDeath: (how) => reject(new InputError(`the problem file ${how} while it was being loaded`)),
      };
      compileProblem(request.file)
        .then((code) => thread.post({ kind: "prepare", request: { ...request, code } }))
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
