// These moves take a random place in a permutation, and the partner for it that the pair model expects most from.
import type { Random } from "../../../random/random.js";
import type { Move } from "./neighbourhood.js";
import { neighbourPair, type PairModel, placePair, worth } from "./pair-model.js";

/** At most this many partners are weighed for one child. */
const MOST_WEIGHED = 128;
/** A pair's worth is overrated by at most this many standard errors, so that untried pairs get their turn. */
const MOST_OPTIMISM = 2.5;

/** This draws the bonus for uncertainty. It varies, so that one place does not always get the same partner. */
const optimismFor = (model: PairModel, random: Random): number => MOST_OPTIMISM * random.uniform() * model.scale;

function bestPlace(length: number, random: Random, gain: (place: number) => number): number {
  let best = 0;
  let most = Number.NEGATIVE_INFINITY;
  for (let left = Math.min(length, MOST_WEIGHED), place = random.below(length); left > 0; left--) {
    const expected = gain(place);
    if (expected > most) {
      best = place;
      most = expected;
    }
    if (++place === length) place = 0;
  }
  return best;
}

export function guidedMoves(neighbours: PairModel, places: PairModel): Move[] {
  const bond = (a: number, b: number, optimism: number): number => worth(neighbours, neighbourPair(a, b), optimism);
  const next = (x: Float64Array, place: number): number => x[place + 1 === x.length ? 0 : place + 1];
  /** Of two places, this picks the one with the weaker bond to the next. */
  const weakPlace = (x: Float64Array, random: Random): number => {
    const [i, j] = [random.below(x.length), random.below(x.length)];
    return bond(x[j], next(x, j), 0) < bond(x[i], next(x, i), 0) ? j : i;
  };

  const invert: Move = (x, { random }) => {
    const optimism = optimismFor(neighbours, random);
    const i = weakPlace(x, random);
    const [a, b] = [x[i], next(x, i)];
    const j = bestPlace(x.length, random, (place) => {
      const c = x[place];
      const d = next(x, place);
      if (c === a || c === b || d === a) return Number.NEGATIVE_INFINITY;
      return bond(a, c, optimism) + bond(b, d, optimism) - bond(c, d, 0);
    });
    x.subarray(Math.min(i, j) + 1, Math.max(i, j) + 1).reverse();
  };

  const carry: Move = (x, { random }) => {
    const optimism = optimismFor(neighbours, random);
    const count = 1 + random.below(3);
    const from = Math.max(0, Math.min(x.length - count, weakPlace(x, random) + (random.int32() < 0 ? 1 : 1 - count)));
    const items = x.slice(from, from + count);
    if (random.int32() < 0) items.reverse();
    const [a, b] = [items[0], items[items.length - 1]];
    const after = bestPlace(x.length, random, (place) => {
      if (place >= from - 1 && place < from + count) return Number.NEGATIVE_INFINITY;
      const c = x[place];
      const d = next(x, place);
      return bond(c, a, optimism) + bond(b, d, optimism) - bond(c, d, 0);
    });
    if (after < from) {
      x.copyWithin(after + 1 + count, after + 1, from);
      x.set(items, after + 1);
    } else if (after >= from + count) {
      x.copyWithin(from, from + count, after + 1);
      x.set(items, after + 1 - count);
    }
  };

  const exchange: Move = (x, { random }) => {
    const optimism = optimismFor(places, random);
    const atPlace = (item: number, place: number, bonus: number): number =>
      worth(places, placePair(item, place, x.length), bonus);
    const i = random.below(x.length);
    const item = x[i];
    const j = bestPlace(x.length, random, (place) =>
      place === i
        ? Number.NEGATIVE_INFINITY
        : atPlace(item, place, optimism) + atPlace(x[place], i, optimism) - atPlace(x[place], place, 0),
    );
    x[i] = x[j];
    x[j] = item;
  };

  return [invert, carry, exchange];
}
