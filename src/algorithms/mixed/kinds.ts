// Genomes of one kind agree in the choices that matter. A kind that is poor until it is tuned needs steps of its own.
import type { Axes } from "./axes.js";
import { FITTED } from "./fitted.js";
import { nearest, type Sample } from "./samples.js";

export interface Kind {
  leader: Sample;
  size: number;
}

const MOST_KINDS = 8;
/** A gain is next to nothing if it is below this share of the lead over the rival. */
const SLIGHT = 0.03;

/** This gives the kinds of the best of the `ranked` samples, the best first. */
export function kindsOf(ranked: readonly Sample[], axes: Axes, weights: Float64Array): Kind[] {
  const kinds: Kind[] = [];
  for (const sample of ranked) {
    const kind = kinds.find(
      ({ leader }) => axes.differenceInKind(leader.point, sample.point, weights) < FITTED.kindGap,
    );
    if (kind) kind.size++;
    else if (kinds.length < MOST_KINDS && !Number.isNaN(sample.value)) kinds.push({ leader: sample, size: 1 });
  }
  return kinds;
}

/** This gives the leader of another kind than the best: one that ranks high, and has had few samples. */
export function rivalOf(kinds: readonly Kind[]): Sample | undefined {
  return nearest(kinds.slice(1), 1, (kind) => (kind.size + 3) * kinds.indexOf(kind))[0]?.leader;
}

/** This says whether the search was already nearly as good as its best a good while ago. */
export function hasSettled(ranked: readonly Sample[], rival: Sample): boolean {
  const nearlyBest = ranked[0].merit - SLIGHT * Math.abs(rival.value - ranked[0].value);
  return ranked.some(({ merit, order }) => merit >= nearlyBest && order < ranked.length - FITTED.patience);
}
