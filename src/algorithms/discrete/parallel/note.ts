import type { Individual } from "../climb.js";

/**
 * A note says why a genome was proposed. `climb` numbers the climb that it belongs to, since results still come after
 * the search has moved on. A parent's merit is NaN if the parent was itself in flight.
 */
export type Note =
  | { kind: "child"; climb: number; parent: Individual; move: number }
  /** A merge joins the `gains` of these numbers to a genome of the merit `toBeat`. It is `whole` if it holds all that fit. */
  | { kind: "merge"; climb: number; gains: number[]; toBeat: number; whole: boolean }
  /** The climbing genome itself is scored: at the start of a climb, and now and then under noise. */
  | { kind: "own"; climb: number }
  /** A candidate is any other genome that the climb may step to. */
  | { kind: "candidate"; climb: number }
  | { kind: "probe"; step: number }
  | { kind: "sample" };
