import { type Goal, orient } from "../../src/population/population.js";

/** A penalty is worse than the ordinary scores by this many times their range. */
const LEAST_GAP = 1000;
/** Penalties differ among themselves by at most this share of that gap. */
const MOST_SPREAD = 0.01;
const LEAST_ORDINARY = 5;

/**
 * Many a fitness returns a huge score, such as 1e30, for a genome that it rejects. On one axis with those, all other
 * scores would look the same. This gives the worst of the others, or undefined if there are no such penalties.
 */
export function worstOrdinary(goal: Goal, scores: number[]): number | undefined {
  const merits = Float64Array.from(new Set(scores), (score) => orient(goal, score)).sort();
  const [worst, best] = [merits[0], merits[merits.length - 1]];
  for (let i = 1; i <= merits.length - LEAST_ORDINARY; i++) {
    const gap = merits[i] - merits[i - 1];
    if (gap > LEAST_GAP * (best - merits[i]) && merits[i - 1] - worst <= MOST_SPREAD * gap)
      return orient(goal, merits[i]);
  }
  return undefined;
}
