import type { Selection } from "./scope.js";
import { Wheel } from "./wheel.js";

/** The better of two different individuals has exactly the linear-rank chances, and needs no sort. */
export const linearRank: Selection = (merits, chosen, { random }) => {
  const size = merits.length;
  for (let i = 0; i < chosen.length; i++) {
    const first = random.below(size);
    let second = random.below(size - 1);
    second += +(second >= first);
    // Arithmetic takes the place of a branch, which would be mispredicted half of the time.
    chosen[i] = first + (second - first) * +(merits[second] > merits[first]);
  }
};

export function tournament(k: number): Selection {
  return (merits, chosen, { random }) => {
    const size = merits.length;
    for (let i = 0; i < chosen.length; i++) {
      let winner = random.below(size);
      for (let round = 1; round < k; round++) {
        const rival = random.below(size);
        winner += (rival - winner) * +(merits[rival] > merits[winner]);
      }
      chosen[i] = winner;
    }
  };
}

/** Rank r gets the weight `(1 - q)^(r - 1)`. Equal merits share their ranks' weights evenly. */
export function weighByRank(merits: Float64Array, q: number, weights: Float64Array): void {
  const order = Int32Array.from(merits.keys()).sort((a, b) => +(merits[b] > merits[a]) - +(merits[b] < merits[a]));
  let weight = 1;
  for (let first = 0, end = 0; first < order.length; first = end) {
    let shared = 0;
    for (; end < order.length && merits[order[end]] === merits[order[first]]; end++) {
      shared += weight;
      weight *= 1 - q;
    }
    for (let rank = first; rank < end; rank++) weights[order[rank]] = shared / (end - first);
  }
}

export function nonlinearRank(q: number): Selection {
  return Wheel.selection((merits, weights) => weighByRank(merits, q, weights));
}
