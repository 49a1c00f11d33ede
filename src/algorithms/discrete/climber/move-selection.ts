import type { Random } from "../../../random/random.js";

/** This share of the draws is spread evenly, so that a move whose time comes later is noticed. */
const EVEN_SHARE = 0.2;
/** A record fades by 1/e over about this many children. */
const MEMORY = 1000;

/** These statistics say how often each move has lately been tried, and has beaten its parent. */
export interface MoveStatistics {
  tries: number[];
  wins: number[];
}

export function emptyStatistics(moves: number): MoveStatistics {
  return { tries: Array(moves).fill(0), wins: Array(moves).fill(0) };
}

/** Moves are drawn in proportion to the square of their rates of success. An untried one is taken to be average. */
export function moveSelector({ tries, wins }: MoveStatistics, random: Random): () => number {
  const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
  const triesPerWin = (sum(tries) + 1) / (sum(wins) + 1);
  const weights = wins.map((won, move) => ((won + 0.5) / (tries[move] + 0.5 * triesPerWin)) ** 2);
  const total = sum(weights);
  return () => {
    if (random.uniform() < EVEN_SHARE) return random.below(weights.length);
    let move = 0;
    for (let left = random.uniform() * total - weights[0]; left > 0 && move < weights.length - 1; )
      left -= weights[++move];
    return move;
  };
}

export function fade(moveStatistics: MoveStatistics, children: number): void {
  const kept = MEMORY / (MEMORY + children);
  moveStatistics.tries = moveStatistics.tries.map((count) => count * kept);
  moveStatistics.wins = moveStatistics.wins.map((count) => count * kept);
}
