// This file holds the moves on bits and integers.
import { confine, randomGene } from "../../../genome/genome.js";
import type { Scope } from "../../../operators/scope.js";
import type { Kick } from "../climb.js";
import { mergeGains, merging } from "./merge.js";
import { anyScale, type Move, type Neighbourhood, sign } from "./neighbourhood.js";

/** This moves a gene by `step`, or the other way if it is on that bound. */
function shift(x: Float64Array, gene: number, step: number, { space }: Scope): void {
  const moved = confine(space, gene, x[gene] + step);
  x[gene] = moved === x[gene] ? confine(space, gene, x[gene] - step) : moved;
}

const step: Kick = (x, scope) => shift(x, scope.random.below(x.length), sign(scope.random), scope);

const leap: Kick = (x, scope) => {
  const { space, random } = scope;
  const gene = random.below(x.length);
  shift(x, gene, sign(random) * anyScale(space.upper[gene] - space.lower[gene], random), scope);
};

const redraw: Move = (x, { space, random }) => {
  const gene = random.below(x.length);
  x[gene] = randomGene(space, gene, random);
};

/** This moves a gene that has room up or down by a `share` of its range, and by at least 1. */
function nudge(x: Float64Array, direction: 1 | -1, share: number, { space, random }: Scope): void {
  const bound = direction > 0 ? space.upper : space.lower;
  let gene = random.below(x.length);
  for (let tries = 0; tries < 30 && x[gene] === bound[gene]; tries++) gene = random.below(x.length);
  const reach = Math.max(1, Math.round(share * (space.upper[gene] - space.lower[gene])));
  x[gene] = confine(space, gene, x[gene] + direction * reach);
}

/** Some genes go up and others down by as much, which is how to move along a budget or a capacity. */
function trade(ups: number, downs: number): Move {
  return (x, scope) => {
    const { space, random } = scope;
    const gene = random.below(x.length);
    const range = space.upper[gene] - space.lower[gene];
    const share = range > 1 ? anyScale(range, random) / range : 0;
    for (let i = 0; i < ups; i++) nudge(x, 1, share, scope);
    for (let i = 0; i < downs; i++) nudge(x, -1, share, scope);
  };
}

/** Neighbouring genes often belong together, and may only gain by changing together. */
const block: Move = (x, scope) => {
  const { random } = scope;
  const count = Math.min(x.length, 2 + random.below(7));
  const first = random.below(x.length - count + 1);
  const direction = sign(random);
  for (let gene = first; gene < first + count; gene++) shift(x, gene, direction, scope);
};

/** This move takes a stretch from the donor, from a gene in which they differ. */
const graft: Move = (x, { random, donor }) => {
  let first = random.below(x.length);
  for (let tries = 0; tries < x.length && x[first] === donor[first]; tries++) first = (first + 1) % x.length;
  x.set(donor.subarray(first, first + 1 + anyScale(x.length / 2, random)), first);
};

/** This move takes a random share of the donor's genes. */
const mingle: Move = (x, { random, donor }) => {
  const share = random.uniform() / 2;
  for (let gene = 0; gene < x.length; gene++) if (random.uniform() < share) x[gene] = donor[gene];
};

function several(move: Move): Move {
  return (x, scope) => {
    for (let left = 1 + anyScale(x.length / 8, scope.random); left > 0; left--) move(x, scope);
  };
}

/** This move flips each bit in turn, until none has gained. */
const sweep: Move = (x, { climb }) => {
  if (climb.untried === 0) return;
  climb.untried--;
  climb.cursor = (climb.cursor + 1) % x.length;
  const gene = climb.order[climb.cursor];
  x[gene] = 1 - x[gene];
};

function kickBy(move: Kick): Kick {
  return (x, scope) => {
    for (let left = 3 + scope.random.below(x.length / 4); left > 0; left--) move(x, scope);
  };
}

const SHARED = [trade(1, 1), trade(2, 1), trade(1, 2), several(step), block, graft, mingle];

export const BITS: Neighbourhood = { moves: [sweep, ...SHARED], kick: kickBy(step), ...merging(mergeGains) };
export const NUMBERS: Neighbourhood = {
  moves: [leap, step, redraw, ...SHARED],
  kick: kickBy(leap),
  ...merging(mergeGains),
};
