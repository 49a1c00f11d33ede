import type { Outline } from "../../src/problem/plan.js";
import { type StoredBundle, splitJob } from "../store/bundle.js";

/** A bundled problem finds `atoll-ga` in this global. Stored bundles hold the name, so it must not change. */
export const LIBRARY_GLOBAL = "__atollLibrary";
/** Its files find their `OwnModules` through this one, which must not change either. */
export const MODULES_GLOBAL = "__atollModules";

/** Messages call a data file by its `shownAs`. */
export type DataFile = StoredBundle["files"][number];

/** A worker needs all of this to build the very problem that the user started. */
export interface ProblemBundle extends StoredBundle {
  /** The problem came out with this outline where the run was started. */
  outline: Outline;
  /** The bundle was stored in this format. */
  format: number;
}

/** Unpacks what `RunRepository.bundle` gave. */
export function unpackBundle(job: Uint8Array): ProblemBundle {
  const { outline, format, bundle } = splitJob(job);
  return { ...bundle, outline, format };
}
