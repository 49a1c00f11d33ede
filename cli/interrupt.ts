import { Grace } from "../cluster/grace.js";

const INTERRUPTED = 130;
/**
 * A second signal within this time is ignored, because npm and npx pass on a Ctrl-C that the terminal has sent already.
 */
const ECHO_MS = 300;

/**
 * Gives a signal that aborts at Ctrl-C, or at SIGTERM with `graceSeconds` for the evaluations in flight. A second signal
 * ends the process at once.
 */
export function interruptSignal(graceSeconds = 0): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  const onSignal = (signal: NodeJS.Signals): void => {
    if (controller.signal.aborted) {
      if (performance.now() - firstAt > ECHO_MS) process.off(signal, onSignal).kill(process.pid, signal);
      return;
    }
    firstAt = performance.now();
    if (signal === "SIGINT") process.exitCode = INTERRUPTED;
    controller.abort(signal === "SIGTERM" ? new Grace(graceSeconds) : undefined);
  };
  process.on("SIGINT", onSignal).on("SIGTERM", onSignal);
  return controller.signal;
}
