export type Formula = (x: readonly number[]) => number;

export const square = (value: number): number => value * value;

export function sum<T>(items: readonly T[], term: (item: T, i: number) => number): number {
  let total = 0;
  for (let i = 0; i < items.length; i++) total += term(items[i], i);
  return total;
}

export function product<T>(items: readonly T[], factor: (item: T, i: number) => number): number {
  let total = 1;
  for (let i = 0; i < items.length; i++) total *= factor(items[i], i);
  return total;
}

/** The sum over each gene and the one after it. */
export function sumOfNeighbours(x: readonly number[], term: (gene: number, next: number) => number): number {
  let total = 0;
  for (let i = 1; i < x.length; i++) total += term(x[i - 1], x[i]);
  return total;
}

export const squaredNorm: Formula = (x) => sum(x, square);

export const squaredDistance = (x: readonly number[], centre: readonly number[]): number =>
  sum(x, (gene, i) => square(gene - centre[i]));
