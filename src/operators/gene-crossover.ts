import { confine, isChoice } from "../genome/genome.js";
import type { Random } from "../random/random.js";
import { unrolled } from "../unrolled.js";
import type { Crossover } from "./scope.js";

/** A splice gives the children their own parents' genes before the `cut`, and each other's from there on. */
type Splice = (parents: Float64Array, a: number, b: number, children: Float64Array, c: number, cut: number) => void;

/** All islands share these, so that each is compiled once. */
const unrolledSplices = new Map<number, Splice>();

function unrolledSplice(length: number): Splice | undefined {
  // The mask takes the place of a branch, which would be mispredicted at each cut.
  const step = (gene: number): string =>
    `swap = ((cut - ${gene + 1}) >> 31) & ${length};
    children[(c + swap + ${gene}) | 0] = parents[(a + ${gene}) | 0];
    children[(c - swap + ${length + gene}) | 0] = parents[(b + ${gene}) | 0];`;
  const splice =
    unrolledSplices.get(length) ??
    unrolled<Splice>(length, "parents, a, b, children, c, cut", (genes) => `let swap; ${genes.map(step).join("")}`);
  if (splice) unrolledSplices.set(length, splice);
  return splice;
}

function spliceByLoops(length: number): Splice {
  return (parents, a, b, children, c, cut) => {
    const d = c + length;
    for (let gene = 0; gene < cut; gene++) {
      children[c + gene] = parents[a + gene];
      children[d + gene] = parents[b + gene];
    }
    for (let gene = cut; gene < length; gene++) {
      children[c + gene] = parents[b + gene];
      children[d + gene] = parents[a + gene];
    }
  };
}

export function singlePoint(length: number): Crossover {
  const splice = unrolledSplice(length) ?? spliceByLoops(length);
  return (parents, a, b, children, c, { random }) => splice(parents, a, b, children, c, 1 + random.below(length - 1));
}

export const uniformCrossover: Crossover = (parents, a, b, children, c, { space: { length }, random }) => {
  let coins = 0;
  for (let gene = 0; gene < length; gene++, coins >>>= 1) {
    if (gene % 32 === 0) coins = random.int32();
    const swap = (coins & 1) * length;
    children[c + swap + gene] = parents[a + gene];
    children[c + length - swap + gene] = parents[b + gene];
  }
};

/** A 32-bit weight stays so far below 1 that rounding cannot carry a child past its parents. */
function arithmetic(weightPerGene: boolean): Crossover {
  return (parents, a, b, children, c, { space: { length }, random }) => {
    let weight = 0;
    for (let gene = 0; gene < length; gene++) {
      if (weightPerGene || gene === 0) weight = random.uniform();
      const x = parents[a + gene];
      const y = parents[b + gene];
      const step = weight * (x - y);
      children[c + gene] = y + step;
      children[c + length + gene] = x - step;
    }
  };
}

export const wholeArithmetic = arithmetic(false);
export const localArithmetic = arithmetic(true);

/** From two parents with one genome, these crossovers always give children with exactly that genome. */
export const COPYING_CROSSOVERS = ["single-point", "uniform", "whole-arithmetic", "local-arithmetic"];

/** Nothing lies between two choices, so each child gets one parent's. */
function deal(x: number, y: number, children: Float64Array, at: number, length: number, random: Random): void {
  const swap = (random.int32() >>> 31) * length;
  children[at + swap] = x;
  children[at + length - swap] = y;
}

export function blend(alpha: number): Crossover {
  return (parents, a, b, children, c, { space, random }) => {
    for (let gene = 0; gene < space.length; gene++) {
      const x = parents[a + gene];
      if (isChoice(space, gene)) {
        deal(x, parents[b + gene], children, c + gene, space.length, random);
        continue;
      }
      const gap = parents[b + gene] - x;
      for (let child = c; child <= c + space.length; child += space.length) {
        children[child + gene] = confine(space, gene, x + gap * (random.uniform() * (1 + 2 * alpha) - alpha));
      }
    }
  };
}

export function laplace(location: number, scale: number): Crossover {
  return (parents, a, b, children, c, { space, random }) => {
    for (let gene = 0; gene < space.length; gene++) {
      const x = parents[a + gene];
      const y = parents[b + gene];
      if (isChoice(space, gene)) {
        deal(x, y, children, c + gene, space.length, random);
        continue;
      }
      const beta = location + (random.int32() < 0 ? scale : -scale) * Math.log(1 - random.uniform());
      const step = beta * Math.abs(x - y);
      children[c + gene] = confine(space, gene, x + step);
      children[c + space.length + gene] = confine(space, gene, y + step);
    }
  };
}
