// In a file, a journal is its frames one after another, and a position is an offset.
import type { FileHandle } from "node:fs/promises";
import { findFrame } from "./frames.js";
import type { JournalChunk } from "./store.js";

const WINDOW_BYTES = 2 ** 18;

/** Gives the whole frames from `from` up to the file's present end. */
export async function* readFrames(file: FileHandle, from: number): AsyncGenerator<JournalChunk> {
  const { size } = await file.stat();
  let wanted = WINDOW_BYTES;
  for (let offset = from; offset < size; ) {
    const window = Buffer.allocUnsafeSlow(Math.min(wanted, size - offset));
    const { bytesRead } = await file.read(window, 0, window.length, offset);
    if (bytesRead === 0) return;
    const buffer = window.subarray(0, bytesRead);
    const next = (at: number) => findFrame(buffer, at, size - offset);
    let span = next(0);
    while (span && span.end <= buffer.length) {
      let { start, end } = span;
      for (span = next(end); span?.start === end && span.end <= buffer.length; span = next(end)) end = span.end;
      yield { bytes: buffer.subarray(start, end), before: offset + start, after: offset + end };
    }
    // A short read would be repeated for ever if the file has shrunk.
    if (span?.start === 0 && bytesRead < window.length) return;
    offset += span ? span.start : buffer.length;
    wanted = Math.max(WINDOW_BYTES, span ? span.end - span.start : 0);
  }
}
