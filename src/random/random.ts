import tychei from "seedrandom/lib/tychei.js";

export interface RandomState {
  a: number;
  b: number;
  c: number;
  d: number;
}

const TWO_TO_32 = 2 ** 32;

/** Every input bit flips about half of the output bits. */
function scramble(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

function hash(keys: readonly number[], lane: number): number {
  let word = scramble(lane + 0x9e3779b9);
  for (const key of keys) {
    word = scramble(word ^ key) + lane;
    word = scramble(word ^ Math.floor(key / TWO_TO_32));
  }
  return word | 0;
}

/** A repeatable random stream. */
export class Random {
  private readonly generator: { int32(): number; double(): number; state(): RandomState };
  readonly int32: () => number;

  constructor(state: RandomState) {
    this.generator = tychei("", { state });
    this.int32 = this.generator.int32;
  }

  /** Gives the stream that belongs to a list of whole numbers, such as a seed and an island. */
  static of(...keys: number[]): Random {
    return new Random({ a: hash(keys, 1), b: hash(keys, 2), c: hash(keys, 3), d: hash(keys, 4) });
  }

  /** Draws from [0, 1) with 32 bits, which is enough for choices and weights, at half the cost of `double`. */
  uniform(): number {
    return (this.int32() >>> 0) / TWO_TO_32;
  }

  /** Draws from (0, 1) with 53 bits, as genes need. */
  double(): number {
    return this.generator.double();
  }

  /** Draws a whole number from 0 to `count - 1`. */
  below(count: number): number {
    return (this.uniform() * count) | 0;
  }

  /** Shuffles `items[start]` to `items[end - 1]`. */
  shuffle(items: Float64Array | Int32Array, start: number, end: number): void {
    for (let i = end - 1; i > start; i--) {
      const j = start + this.below(i - start + 1);
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
    }
  }

  save(): RandomState {
    return this.generator.state();
  }
}
