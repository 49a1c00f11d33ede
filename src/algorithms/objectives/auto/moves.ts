// A move changes a copy of one member of the front, with the help of its neighbours there.
import { confine, isChoice, isReal, randomGene, type Space } from "../../../genome/genome.js";
import { displacement, insertion, inversion, swap } from "../../../operators/permutation-mutation.js";
import type { Scope } from "../../../operators/scope.js";
import { raise } from "../../../power.js";
import type { Random } from "../../../random/random.js";
import { anyScale, bell, sign } from "../../discrete/moves/neighbourhood.js";

export interface Surroundings extends Scope {
  /** Draws the genes of the member's nearest neighbour. */
  next(): Float64Array;
  /** Draws the genes of a member at any distance. */
  other(): Float64Array;
}

export type Move = (x: Float64Array, around: Surroundings) => void;

/** Draws from `least` to `most`, with every scale as likely as any other. */
const between = (least: number, most: number, random: Random): number => least * raise(most / least, random.uniform());

/** Adds a multiple of the way from one genome to another. A choice takes the other's value, with that share as its chance. */
function shift(x: Float64Array, from: Float64Array, to: Float64Array, share: number, { space, random }: Scope): void {
  for (let gene = 0; gene < x.length; gene++) {
    if (from[gene] === to[gene]) continue;
    // A whole gene is rounded up or down at random, so that a short step may still move it.
    const dither = isReal(space, gene) ? 0 : random.uniform() - 0.5;
    if (!isChoice(space, gene)) x[gene] = confine(space, gene, x[gene] + share * (to[gene] - from[gene]) + dither);
    else if (random.uniform() < share) x[gene] = to[gene];
  }
}

function nudge(x: Float64Array, gene: number, share: number, { space, random }: Pick<Scope, "space" | "random">): void {
  const [lower, upper] = [space.lower[gene], space.upper[gene]];
  const step = Math.max(isReal(space, gene) ? 0 : 1, share * (upper - lower));
  const direction = x[gene] === lower ? 1 : x[gene] === upper ? -1 : sign(random);
  x[gene] = isChoice(space, gene) ? randomGene(space, gene, random) : confine(space, gene, x[gene] + direction * step);
}

const interpolate: Move = (x, around) => shift(x, x, around.next(), 0.3 + 0.4 * around.random.uniform(), around);
const blend: Move = (x, around) => shift(x, x, around.other(), around.random.uniform(), around);
const extrapolate: Move = (x, around) => shift(x, around.other(), x, between(0.1, 1.5, around.random), around);
const difference: Move = (x, around) =>
  shift(x, around.other(), around.other(), between(0.1, 1, around.random), around);

export const changeGene = (x: Float64Array, around: Pick<Scope, "space" | "random">): void =>
  nudge(x, around.random.below(x.length), between(0.02, 1, around.random), around);
const tuneGene: Move = (x, around) =>
  nudge(x, around.random.below(x.length), between(1e-4, 0.02, around.random), around);

/** This move shakes all genes, by about as much as the member differs from a neighbour. */
const shake: Move = (x, { space, random, other }) => {
  const y = other();
  const range = (gene: number): number => space.upper[gene] - space.lower[gene];
  let squares = 0;
  for (let gene = 0; gene < x.length; gene++) squares += raise((x[gene] - y[gene]) / (range(gene) || 1), 2);
  const size = squares > 0 ? Math.sqrt(squares / x.length) * between(0.05, 1, random) : between(1e-4, 0.3, random);
  for (let gene = 0; gene < x.length; gene++)
    if (!isChoice(space, gene)) x[gene] = confine(space, gene, x[gene] + size * range(gene) * bell(random));
};

/** What is good in one part of the front is often good in all, so this move takes some genes from another member. */
const borrow: Move = (x, { random, other }) => {
  const y = other();
  const differing = [...x.keys()].filter((gene) => x[gene] !== y[gene]);
  for (let left = anyScale(Math.max(1, differing.length - 1), random); left > 0 && differing.length > 0; left--) {
    const drawn = random.below(differing.length);
    x[differing[drawn]] = y[differing[drawn]];
    differing[drawn] = differing[differing.length - 1];
    differing.pop();
  }
};

/** This move goes along the front in one gene alone, and leaves all that is settled as it is. */
const slideGene: Move = (x, { space, random, other }) => {
  const y = other();
  let [drawn, total] = [0, 0];
  for (let gene = 0; gene < x.length; gene++) {
    const weight = raise((x[gene] - y[gene]) / (space.upper[gene] - space.lower[gene] || 1), 2);
    total += weight;
    if (random.uniform() * total < weight) drawn = gene;
  }
  x[drawn] = isChoice(space, drawn)
    ? y[drawn]
    : confine(space, drawn, x[drawn] + (2 * random.uniform() - 1) * (y[drawn] - x[drawn]));
};

const flip: Move = (x, { random }) => {
  const gene = random.below(x.length);
  x[gene] = 1 - x[gene];
};

/** This move sets one bit and clears another. It prefers the bits in which the member differs from others. */
const exchange =
  (guided: boolean): Move =>
  (x, { random, other }) => {
    for (const bit of [0, 1]) {
      const y = guided ? other() : undefined;
      for (let tries = Math.min(2 * x.length, 1000); tries > 0; tries--) {
        const gene = random.below(x.length);
        if (x[gene] !== bit || y?.[gene] === bit) continue;
        x[gene] = 1 - bit;
        break;
      }
    }
  };

const mix: Move = (x, around) => shift(x, x, around.other(), 0.5, around);

const mutated =
  (mutate: typeof swap): Move =>
  (x, around) =>
    mutate(x, 0, around);

/** This move makes two items neighbours as they are in another member, by one inversion. */
const linkAsOther: Move = (x, { random, other }) => {
  const y = other();
  const places = new Int32Array(x.length);
  for (let place = 0; place < x.length; place++) places[x[place]] = place;
  const broken = [...y.keys()].filter((k) => k > 0 && Math.abs(places[y[k]] - places[y[k - 1]]) > 1);
  if (broken.length === 0) return;
  const k = broken[random.below(broken.length)];
  const [i, j, side] = [places[y[k - 1]], places[y[k]], random.below(2)];
  x.subarray(Math.min(i, j) + side, Math.max(i, j) + side).reverse();
};

const placeAsOther: Move = (x, { random, other }) => {
  const y = other();
  const differing = [...x.keys()].filter((place) => x[place] !== y[place]);
  if (differing.length === 0) return;
  const place = differing[random.below(differing.length)];
  x[x.indexOf(y[place])] = x[place];
  x[place] = y[place];
};

const both =
  (first: Move, second: Move): Move =>
  (x, around) => {
    first(x, around);
    second(x, around);
  };

export function movesFor({ type }: Space): Move[] {
  if (type === "binary")
    return [
      flip,
      exchange(false),
      exchange(true),
      borrow,
      mix,
      both(exchange(true), flip),
      both(exchange(true), exchange(true)),
    ];
  if (type === "permutation")
    return [
      ...[inversion, insertion, swap, displacement].map(mutated),
      linkAsOther,
      both(linkAsOther, linkAsOther),
      placeAsOther,
    ];
  return [interpolate, blend, extrapolate, difference, changeGene, tuneGene, shake, borrow, slideGene];
}
