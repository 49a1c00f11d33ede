import type { Checkpoint } from "../../actors/checkpoint/checkpoint.js";
import { pack } from "../packing.js";
import { CHECKPOINT, checked, encode } from "./formats.js";

const ISLANDS_A_SLICE = 100;
/** MessagePack begins a list with this byte, and then its length in four more. */
const LIST = 0xdd;

/**
 * Encodes a checkpoint some islands at a time, and yields in between. The thread that does it also grants the epochs,
 * and 10,000 islands take seconds.
 */
export function* encodeInSlices(checkpoint: Checkpoint): Generator<void, Uint8Array> {
  const { islands } = checkpoint;
  if (islands.length <= ISLANDS_A_SLICE) return encode(CHECKPOINT, checkpoint);
  const parse = (value: Checkpoint): Checkpoint => checked(CHECKPOINT, value) as Checkpoint;
  const { islands: _, ...rest } = parse({ ...checkpoint, islands: islands.slice(0, 1) });
  const length = Buffer.of(LIST, 0, 0, 0, 0);
  length.writeUInt32BE(islands.length, 1);
  // The empty list is the last byte, and the real one takes its place.
  const parts = [pack({ ...rest, islands: [] }).subarray(0, -1), length];
  for (let first = 0; first < islands.length; first += ISLANDS_A_SLICE) {
    yield;
    const slice = parse({ committedEpoch: 0, islands: islands.slice(first, first + ISLANDS_A_SLICE) });
    parts.push(Buffer.concat(slice.islands.map(pack)));
  }
  return Buffer.concat(parts);
}
