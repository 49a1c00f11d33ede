import * as z from "zod/mini";
import { RunError } from "../../src/errors.js";
import { unpack } from "../packing.js";

/** Where a bundled problem finds `atoll-ga`. */
export const LIBRARY_GLOBAL = "__atollLibrary";

const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array);

const dataFile = z.object({
  name: z.string(),
  /** What messages call it. */
  shownAs: z.string(),
  bytes,
});
export type DataFile = z.infer<typeof dataFile>;

const programFile = z.object({
  name: z.string(),
  bytes: z.nullable(bytes),
  executable: z.boolean(),
});

const bundle = z.object({
  code: z.string(),
  files: z.array(dataFile),
  programFiles: z.array(programFile),
  params: z.record(z.string(), z.unknown()),
  /** They win over the problem's own settings, and always hold the seed. */
  settings: z.record(z.string(), z.unknown()),
  concurrency: z.int().check(z.gte(1)),
  /** Of the problem as it came out where the run was started. */
  digest: z.string(),
});

/** All that a worker needs to build the very problem that the user started. */
export type ProblemBundle = z.infer<typeof bundle>;

export function unpackBundle(packed: Uint8Array): ProblemBundle {
  const parsed = bundle.safeParse(unpack(packed));
  if (parsed.success) return parsed.data;
  throw new RunError("the stored problem is damaged");
}
