const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The mean of a measure over the seeds from 1 on, and its standard error. */
export async function estimate(
  seeds: number,
  measure: (seed: number) => Promise<number>,
): Promise<{ mean: number; error: number }> {
  const values: number[] = [];
  for (let seed = 1; seed <= seeds; seed++) values.push(await measure(seed));
  const mean = meanOf(values);
  return { mean, error: Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)) / (seeds - 1)) };
}
