import { Packr } from "msgpackr";

// Without moreTypes, typed arrays would come back as raw bytes.
const packr = new Packr({ moreTypes: true, useRecords: false, mapsAsObjects: true, variableMapSize: true });

const LARGE_BYTES = 2 ** 20;
const FRESH_BYTES = 8192;

/** The bytes own their buffer, so they can be kept or handed to another thread. */
export function pack(value: unknown): Uint8Array<ArrayBuffer> {
  return new Uint8Array(packToView(value));
}

/** The bytes lie in a buffer that the packer shares out, so they suit a caller that copies them anyway. */
export function packToView(value: unknown): Uint8Array {
  const bytes = packr.pack(value);
  // The packer would keep, for good, a buffer of up to four times the largest value that it has had.
  if (bytes.length > LARGE_BYTES) packr.useBuffer(Buffer.allocUnsafeSlow(FRESH_BYTES));
  return bytes;
}

export function unpack(bytes: Uint8Array): unknown {
  return packr.unpack(bytes);
}

/** Gives the copy of a value that another thread or node would get. */
export function carried<T>(value: T): T {
  return unpack(pack(value)) as T;
}
