import type { Random } from "../random/random.js";
import type { Mutation } from "./scope.js";

/** Mutates the stretch between two different places, `first` before `last`. One item has no such places. */
function onStretch(change: (genes: Float64Array, first: number, last: number, random: Random) => void): Mutation {
  return (genes, at, { space: { length }, random }) => {
    if (length < 2) return;
    const i = random.below(length);
    let j = random.below(length - 1);
    j += +(j >= i);
    change(genes, at + Math.min(i, j), at + Math.max(i, j), random);
  };
}

function exchange(genes: Float64Array, i: number, j: number): void {
  const item = genes[i];
  genes[i] = genes[j];
  genes[j] = item;
}

function reverse(genes: Float64Array, first: number, last: number): void {
  for (let i = first, j = last; i < j; i++, j--) exchange(genes, i, j);
}

/** Moves the stretch's first `count` items to its end. */
function rotate(genes: Float64Array, first: number, last: number, count: number): void {
  reverse(genes, first, first + count - 1);
  reverse(genes, first + count, last);
  reverse(genes, first, last);
}

export const inversion = onStretch(reverse);
export const swap = onStretch(exchange);
export const insertion = onStretch((genes, first, last, random) =>
  rotate(genes, first, last, random.int32() < 0 ? 1 : last - first),
);
export const displacement = onStretch((genes, first, last, random) =>
  rotate(genes, first, last, 1 + random.below(last - first)),
);
export const scramble = onStretch((genes, first, last, random) => random.shuffle(genes, first, last + 1));
