// This file holds the moves on permutations.
import { displacement, insertion, inversion, swap } from "../../../operators/permutation-mutation.js";
import type { Individual, Kick } from "../climb.js";
import { guidedMoves } from "./guided.js";
import { mergeGains, mergeTours, merging } from "./merge.js";
import { anyScale, type Move, type Neighbourhood } from "./neighbourhood.js";
import { emptyPairModel, explains, learnNeighbours, learnPlaces, type PairModel } from "./pair-model.js";

/** This move puts two or three items elsewhere, either way round. */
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

/** This move makes two items neighbours as they are in the donor, by one inversion. */
const link: Move = (x, { random, donor }) => {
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

/** This moves whole stretches, which one inversion does not undo. */
const kick: Kick = (x, scope) => {
  for (let left = 2 + scope.random.below(2); left > 0; left--) displacement(x, 0, scope);
};

interface PermutationModel {
  neighbours: PairModel;
  places: PairModel;
}

export function emptyPermutationModel(length: number): PermutationModel {
  return { neighbours: emptyPairModel((length * (length + 1)) / 2), places: emptyPairModel(length * length) };
}

/** Merits at or below `floor` are no scores, and teach the tables nothing. */
export function permutationNeighbourhood(length: number, floor: number, saved?: object): Neighbourhood {
  const model = (saved as PermutationModel | undefined) ?? emptyPermutationModel(length);
  const { neighbours, places } = model;
  const isScore = ({ merit }: Individual): boolean => merit > floor && Number.isFinite(merit);
  return {
    model,
    moves: [
      whole(inversion),
      whole(insertion),
      whole(swap),
      carry,
      invertNearby,
      link,
      ...guidedMoves(neighbours, places),
    ],
    kick,
    ...merging((parent, winners) =>
      (explains(neighbours) > explains(places) ? mergeTours : mergeGains)(parent, winners),
    ),
    learn(parent, children) {
      if (!isScore(parent)) return;
      const scored = children.filter(isScore);
      learnNeighbours(neighbours, parent, scored);
      learnPlaces(places, parent, scored);
    },
  };
}
