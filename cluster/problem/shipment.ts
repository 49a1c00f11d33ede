import * as z from "zod/mini";
import { RunError } from "../../src/errors.js";
import { unpack } from "../wire.js";

/** Where a bundled problem finds `atoll-ga`. */
export const LIBRARY_GLOBAL = "__atollLibrary";

const dataFile = z.object({
  name: z.string(),
  /** What messages call it. */
  shownAs: z.string(),
  bytes: z.custom<Uint8Array>((value) => value instanceof Uint8Array),
});
export type DataFile = z.infer<typeof dataFile>;

const shipment = z.object({
  code: z.string(),
  files: z.array(dataFile),
  params: z.record(z.string(), z.unknown()),
  /** They win over the problem's own settings, and always hold the seed. */
  settings: z.record(z.string(), z.unknown()),
  concurrency: z.int().check(z.gte(1)),
  /** Of the problem as it came out where the run was started. */
  digest: z.string(),
});

/** All that a worker needs to build the very problem that the user started. */
export type Shipment = z.infer<typeof shipment>;

export function unpackShipment(bytes: Uint8Array): Shipment {
  const parsed = shipment.safeParse(unpack(bytes));
  if (parsed.success) return parsed.data;
  throw new RunError("the stored problem is damaged");
}
