import type { Scope } from "../../../operators/scope.js";
import { raise } from "../../../power.js";
import type { Random } from "../../../random/random.js";
import type { Climb, Individual, Kick } from "../climb.js";

export interface MoveContext extends Scope {
  climb: Climb;
  /** A donor is a good genome from elsewhere. */
  donor: Float64Array;
}

/** A move changes a copy of the genome that is climbing. One that has nothing to offer leaves it as it is. */
export type Move = (x: Float64Array, context: MoveContext) => void;

/** A neighbourhood says how to climb on one type of genome. */
export interface Neighbourhood {
  moves: Move[];
  kick: Kick;
  /** This makes genomes that join the gains of the `winners`, which are children of `parent`, best first. */
  merge(parent: Float64Array, winners: readonly Float64Array[]): Float64Array[];
  /** This makes the one genome that holds most of those gains. */
  mergeAll(parent: Float64Array, winners: readonly Float64Array[], random: Random): Float64Array | undefined;
  /** This makes the change from `parent` to `child` in a copy of `target`, unless it clashes or is there already. */
  carryOver(parent: Float64Array, child: Float64Array, target: Float64Array): Float64Array | undefined;
  /** This sees every batch of children. */
  learn?(parent: Individual, children: readonly Individual[]): void;
  /** This is told of each genome from which the climb has taken a step up. */
  stepFrom?(genes: Float64Array): void;
  /** The model is what the neighbourhood has learnt, as plain data. */
  model?: object;
}

/** This draws from 1 to `most`, with every scale as likely as any other. */
export function anyScale(most: number, random: Random): number {
  return Math.floor(raise(most + 1, random.uniform()));
}

export const sign = (random: Random): number => (random.int32() < 0 ? -1 : 1);

/** This draw is bell-shaped, with a standard deviation of 1. */
export function bell(random: Random): number {
  const word = random.int32();
  return ((word & 255) + ((word >> 8) & 255) + ((word >> 16) & 255) + (word >>> 24) - 510) / 147.8;
}
