/** The normal quantile that a right distribution exceeds once in a million samples. */
const ONE_IN_A_MILLION = 4.753;

/** Pearson's test. An outcome of chance 0 must never occur, and rare outcomes are judged together. */
export function fits(counts: readonly number[], chances: readonly number[]): boolean {
  if (counts.length !== chances.length || counts.some((count, i) => count > 0 && chances[i] === 0)) return false;
  const draws = sum(counts);
  const cells = chances.map((chance, i) => ({ seen: counts[i], due: chance * draws })).sort((a, b) => a.due - b.due);
  while (cells.length > 1 && cells[0].due < 10) {
    const [rarest] = cells.splice(0, 1);
    cells[0].seen += rarest.seen;
    cells[0].due += rarest.due;
  }
  const statistic = sum(cells.map(({ seen, due }) => (seen - due) ** 2 / due));
  // Wilson and Hilferty's approximation of the chi-square quantile.
  const freedom = Math.max(1, cells.length - 1);
  const variance = 2 / (9 * freedom);
  return statistic < freedom * (1 - variance + ONE_IN_A_MILLION * Math.sqrt(variance)) ** 3;
}

/** Whether values on [0, 1] fill twenty equal bins evenly. A distribution function maps its own sample to such. */
export function isUniform(values: readonly number[]): boolean {
  if (!values.every((value) => value >= 0 && value <= 1)) return false;
  const bins = values.map((value) => Math.min(19, Math.floor(20 * value)));
  return fits(tally(bins, 20), even(20));
}

export function tally(outcomes: Iterable<number>, size: number): number[] {
  const counts = new Array<number>(size).fill(0);
  for (const outcome of outcomes) counts[outcome]++;
  return counts;
}

export const even = (size: number): number[] => new Array(size).fill(1 / size);
export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
