const CRASH_SIGNALS = ["SIGSEGV", "SIGABRT", "SIGBUS", "SIGILL", "SIGFPE"];

/**
 * Calls `onNative` before this thread loads a native add-on, or sends its own process the signal of a crash. Either can end
 * the whole process, and with it the node.
 */
export function watchForNativeCode(onNative: () => void): void {
  const { dlopen, kill } = process;
  process.dlopen = (...args: Parameters<typeof dlopen>): void => {
    onNative();
    dlopen.apply(process, args);
  };
  process.kill = (pid, signal): true => {
    if (pid === process.pid && CRASH_SIGNALS.includes(String(signal))) onNative();
    return kill.call(process, pid, signal);
  };
}
