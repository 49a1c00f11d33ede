/**
 * Gives the indices of points, whose `width` values each lie end to end, in lexical order. Equal points keep their order.
 * This merge sort is several times as quick as the engine's, which calls a function for each comparison.
 */
export function lexicalOrder(cells: readonly number[], width: number): number[] {
  const count = cells.length / width;
  let from = new Array<number>(count);
  let to = new Array<number>(count);
  for (let k = 0; k < count; k++) from[k] = k;
  for (let run = 1; run < count; run *= 2) {
    for (let start = 0; start < count; start += 2 * run)
      merge(cells, width, from, to, start, Math.min(start + run, count), Math.min(start + 2 * run, count));
    const merged = to;
    to = from;
    from = merged;
  }
  return from;
}

function merge(
  cells: readonly number[],
  width: number,
  from: readonly number[],
  to: number[],
  start: number,
  middle: number,
  end: number,
): void {
  let left = start;
  let right = middle;
  let next = start;
  while (left < middle && right < end) {
    let a = from[left] * width;
    let b = from[right] * width;
    for (const last = a + width - 1; a < last && cells[a] === cells[b]; a++) b++;
    // Arithmetic takes the place of a branch that the processor could not predict.
    const fromRight = +(cells[b] < cells[a]);
    to[next++] = from[left + fromRight * (right - left)];
    right += fromRight;
    left += 1 - fromRight;
  }
  while (left < middle) to[next++] = from[left++];
  while (right < end) to[next++] = from[right++];
}
