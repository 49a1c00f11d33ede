// These moves change many genes at once. They suit integers with wide ranges, where valleys seldom run along an axis.
import { confine, type Space } from "../../../genome/genome.js";
import { bell, type Move, type Neighbourhood } from "./neighbourhood.js";
import { NUMBERS } from "./numbers.js";

const LONGEST_TRAIL = 32;

interface PathModel {
  /** The trail is where the climb has lately been, the latest last. */
  trail: Float64Array[];
}

export function integerNeighbourhood(space: Space, saved?: object): Neighbourhood {
  const model = (saved as PathModel | undefined) ?? { trail: [] };
  const { trail } = model;
  const range = (gene: number): number => space.upper[gene] - space.lower[gene];

  /** This move goes in a random direction, up to as far as the last few steps went. */
  const spray: Move = (x, { random }) => {
    const past = trail[trail.length - 1 - random.below(Math.min(3, trail.length))] ?? space.lower;
    let squares = 0;
    for (let gene = 0; gene < x.length; gene++) squares += ((x[gene] - past[gene]) / (range(gene) || 1)) ** 2;
    const reach = Math.sqrt(squares / x.length) / (1 + 5 * random.uniform());
    for (let gene = 0; gene < x.length; gene++)
      x[gene] = confine(space, gene, x[gene] + reach * range(gene) * bell(random));
  };

  /** This move goes along the ways that the climb has come, in which the zigzags across a valley cancel. */
  const stride: Move = (x, { random, climb }) => {
    if (trail.length === 0) return;
    const ways = Array.from({ length: 1 + random.below(3) }, () => {
      const age = random.below(trail.length);
      return { past: trail[trail.length - 1 - age], share: (0.7 * bell(random)) / (1 + age * random.uniform()) };
    });
    for (let gene = 0; gene < x.length; gene++) {
      let value = x[gene];
      for (const { past, share } of ways) value += share * (climb.genes[gene] - past[gene]);
      x[gene] = confine(space, gene, value);
    }
  };

  /** This move goes part of the way to a donor, or to the middle of the box, which is nearest to everywhere. */
  const approach: Move = (x, { random, donor }) => {
    const [share, inward] = [random.uniform(), random.int32() < 0];
    for (let gene = 0; gene < x.length; gene++) {
      const goal = inward ? space.lower[gene] + range(gene) / 2 : donor[gene];
      x[gene] = confine(space, gene, x[gene] + share * (goal - x[gene]));
    }
  };

  /** Steps of many genes overlap, so they are also added up: in full, as a mean, and in between. */
  const blends = (parent: Float64Array, winners: readonly Float64Array[]): Float64Array[] => {
    const total = parent.map((value, gene) => winners.reduce((sum, winner) => sum + winner[gene] - value, 0));
    return [1, 1 / Math.sqrt(winners.length), 1 / winners.length].map((share) =>
      parent.map((value, gene) => confine(space, gene, value + share * total[gene])),
    );
  };

  return {
    model,
    moves: [...NUMBERS.moves, spray, stride, approach],
    kick: NUMBERS.kick,
    stepFrom(genes) {
      trail.push(genes);
      if (trail.length > LONGEST_TRAIL) trail.shift();
    },
    merge: (parent, winners) => [...NUMBERS.merge(parent, winners), ...blends(parent, winners)],
    mergeAll(parent, winners, random) {
      const overlap = parent.some((value, gene) => winners.filter((winner) => winner[gene] !== value).length > 1);
      return blends(parent, winners)[overlap ? random.below(3) : 0];
    },
    carryOver(parent, child, target) {
      if (child.every((value, gene) => value === parent[gene] || value === target[gene])) return undefined;
      return target.map((value, gene) => confine(space, gene, value + child[gene] - parent[gene]));
    },
  };
}
