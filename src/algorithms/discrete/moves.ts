// The changes that the adaptive search chooses among. Each works on a copy of the genome that is climbing.
import { confine, type GenomeType, randomGene } from "../../genome.js";
import { insertion, inversion, swap } from "../../operators/permutation-mutation.js";
import type { Scope } from "../../operators/scope.js";
import type { Random } from "../../random.js";

/** The `donor` is a good genome from elsewhere. */
export type Move = (x: Float64Array, scope: Scope, donor: Float64Array) => void;

/** From 1 to `most`, with every scale as likely as any other. */
function anyScale(most: number, random: Random): number {
  return Math.floor((most + 1) ** random.uniform());
}

/** Moves a gene by `step`, or the other way if it is on that bound. */
function shift(x: Float64Array, gene: number, step: number, { space }: Scope): void {
  const moved = confine(space, gene, x[gene] + step);
  x[gene] = moved === x[gene] ? confine(space, gene, x[gene] - step) : moved;
}

const sign = (random: Random): number => (random.int32() < 0 ? -1 : 1);

const step: Move = (x, scope) => shift(x, scope.random.below(x.length), sign(scope.random), scope);

const leap: Move = (x, scope) => {
  const { space, random } = scope;
  const gene = random.below(x.length);
  shift(x, gene, sign(random) * anyScale(space.upper[gene] - space.lower[gene], random), scope);
};

const redraw: Move = (x, { space, random }) => {
  const gene = random.below(x.length);
  x[gene] = randomGene(space, gene, random);
};

/** One gene up and another down, which is how to move along a budget or a capacity. */
const trade: Move = (x, { space, random }) => {
  for (const [bound, change] of [
    [space.upper, 1],
    [space.lower, -1],
  ] as const) {
    let gene = random.below(x.length);
    for (let tries = 0; tries < 30 && x[gene] === bound[gene]; tries++) gene = random.below(x.length);
    x[gene] = confine(space, gene, x[gene] + change);
  }
};

/** Neighbouring genes often belong together, and may only gain by changing together. */
const block: Move = (x, scope) => {
  const { random } = scope;
  const count = Math.min(x.length, 2 + random.below(7));
  const first = random.below(x.length - count + 1);
  const direction = sign(random);
  for (let gene = first; gene < first + count; gene++) shift(x, gene, direction, scope);
};

/** Takes a stretch from the donor, from a gene in which they differ. */
const graft: Move = (x, { random }, donor) => {
  let first = random.below(x.length);
  for (let tries = 0; tries < x.length && x[first] === donor[first]; tries++) first = (first + 1) % x.length;
  x.set(donor.subarray(first, first + 1 + anyScale(x.length / 2, random)), first);
};

/** Takes a random share of the donor's genes. */
const mingle: Move = (x, { random }, donor) => {
  const share = random.uniform() / 2;
  for (let gene = 0; gene < x.length; gene++) if (random.uniform() < share) x[gene] = donor[gene];
};

function several(move: Move): Move {
  return (x, scope, donor) => {
    for (let left = 1 + anyScale(x.length / 8, scope.random); left > 0; left--) move(x, scope, donor);
  };
}

/** Moves two or three items elsewhere, either way round. */
const carry: Move = (x, { random }) => {
  const count = Math.min(x.length, 2 + random.below(2));
  const [from, to] = [random.below(x.length - count + 1), random.below(x.length - count + 1)];
  const items = x.slice(from, from + count);
  if (to < from) x.copyWithin(to + count, to, from);
  else x.copyWithin(from, from + count, to + count);
  x.set(random.int32() < 0 ? items.reverse() : items, to);
};

const invertNearby: Move = (x, { random }) => {
  const first = random.below(x.length);
  x.subarray(first, first + 1 + anyScale(Math.min(x.length, 16), random)).reverse();
};

/** Makes two items neighbours as they are in the donor, by one inversion. */
const link: Move = (x, { random }, donor) => {
  if (x.length < 2) return;
  const pair = random.below(x.length - 1);
  const [i, j] = [x.indexOf(donor[pair]), x.indexOf(donor[pair + 1])];
  const side = random.int32() >>> 31;
  x.subarray(Math.min(i, j) + side, Math.max(i, j) + side).reverse();
};

const whole =
  (mutate: typeof swap): Move =>
  (x, scope) =>
    mutate(x, 0, scope);

/** The first of each list is the plainest, which also serves to kick a search out of a local optimum. */
export function movesFor(type: GenomeType): Move[] {
  if (type === "permutation") return [whole(inversion), whole(insertion), whole(swap), carry, invertNearby, link];
  const shared = [trade, several(step), block, graft, mingle];
  return type === "binary" ? [step, ...shared] : [leap, step, redraw, ...shared];
}
